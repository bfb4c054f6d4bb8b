package store

import "os"

// tryRecordLock has nothing to try: all of Windows' file systems have locks.
var tryRecordLock = func(*os.File) error { return nil }
