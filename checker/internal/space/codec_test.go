package space

import (
	"reflect"
	"testing"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// fill gives every exported number, bool and string in a value something other than zero.
func fill(v reflect.Value) {
	switch {
	case !v.CanSet():
	case v.CanInt():
		v.SetInt(1)
	case v.CanUint():
		v.SetUint(1)
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.Kind() == reflect.String:
		v.SetString("x")
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0))
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			fill(field)
		}
	}
}

func filled[T state.Model[int, int] | state.Config[int] | local[int]]() *T {
	value := new(T)
	fill(reflect.ValueOf(value).Elem())
	return value
}

// A field that is added to any of these types must be added to its copies.
func TestCopiesLoseNoField(t *testing.T) {
	if model := filled[state.Model[int, int]](); !reflect.DeepEqual(withAlgorithm[int, int](model, nil), model) {
		t.Errorf("the copy of a model is %+v, want %+v", withAlgorithm[int, int](model, nil), model)
	}
	config := filled[state.Config[int]]()
	config.Agents[0].Status = state.Active
	if got := convert(new(state.Config[int]), config, func(m int) int { return m }); !reflect.DeepEqual(got, config) {
		t.Errorf("the copy of a configuration is %+v, want %+v", got, config)
	}

	agent, saved, loaded := filled[local[int]](), newDictionary[int](newMarkings(4, false)), newDictionary[int](newMarkings(4, false))
	agent.Status, agent.Node = state.Active, 0
	number, _ := saved.number(*agent)
	saved.Save(engine.Saved{}, func(record []byte) {
		if err := loaded.Load(record); err != nil {
			t.Fatal(err)
		}
	})
	if got := loaded.local(number); got != *agent {
		t.Errorf("a saved local state is %+v, want %+v", got, *agent)
	}
}
