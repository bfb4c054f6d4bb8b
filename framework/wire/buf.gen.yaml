# Used by `go generate ./framework/wire`. The versions here and in wire.go pin the output.
version: v2
plugins:
  - local: [go, run, google.golang.org/protobuf/cmd/protoc-gen-go@v1.36.12]
    out: ../..
    opt: paths=source_relative
  - local: [go, run, google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2]
    out: ../..
    opt: paths=source_relative
inputs:
  # From the module's root, so that the file's registered name clashes with no other plugin.proto.
  - directory: ../..
    paths: [../../framework/wire/plugin.proto]
