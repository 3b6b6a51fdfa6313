package catalog

type defeater interface{}
