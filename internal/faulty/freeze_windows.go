package faulty

// freeze has no SIGSTOP to send, so the plugin merely hangs.
func freeze() {}
