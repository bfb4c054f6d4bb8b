package transport

import (
	"fmt"
	"strings"
	"testing"

	"google.golang.org/grpc/mem"
)

// This package imports wire, as every plugin does.
func TestImportingLeavesTheProcessWidePoolAlone(t *testing.T) {
	if pool := fmt.Sprintf("%T", mem.DefaultBufferPool()); !strings.HasPrefix(pool, "*mem.") {
		t.Errorf("gRPC's default pool is a %s", pool)
	}
}
