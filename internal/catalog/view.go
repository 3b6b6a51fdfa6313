package catalog

type stepper interface{}
