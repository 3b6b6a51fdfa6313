package catalog

func candidates() []*Algorithm { return nil }
