package catalog

type hunter interface{}
