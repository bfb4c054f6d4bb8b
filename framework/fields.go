package framework

import (
	"maps"
	"reflect"
)

// heldParams returns the parameters whose fields are not zero.
func heldParams(method reflect.Value) Params {
	held := Params{}
	for _, field := range paramFields(method.Type()) {
		value := method.FieldByIndex(field.Index)
		if undeclared, ok := reflect.TypeAssert[Params](value); ok {
			maps.Copy(held, undeclared)
		} else if !value.IsZero() {
			held[field.Tag.Get("param")] = fieldValue(reflect.Indirect(value))
		}
	}
	return held
}

func fieldValue(field reflect.Value) Value {
	switch field.Kind() {
	case reflect.Bool:
		return Bool(field.Bool())
	case reflect.Int, reflect.Int64:
		return Number(float64(field.Int()))
	case reflect.Float64:
		return Number(field.Float())
	case reflect.String:
		return Text(field.String())
	}
	choice, _ := reflect.TypeAssert[NumberOrWord](field)
	if choice.Word != "" {
		return Text(choice.Word)
	}
	return Number(choice.Number)
}

func setParams(method reflect.Value, schema Schema, values Params) {
	undeclared := maps.Clone(values)
	for _, p := range schema.Params {
		delete(undeclared, p.Name)
		if _, given := values[p.Name]; !given && p.Default != nil {
			values[p.Name] = *p.Default
		}
	}
	for _, field := range paramFields(method.Type()) {
		name, target := field.Tag.Get("param"), method.FieldByIndex(field.Index)
		if name == "*" {
			target.Set(reflect.ValueOf(undeclared))
		} else if value, ok := values[name]; ok {
			setField(target, value)
		} else {
			target.SetZero()
		}
	}
}

func setField(target reflect.Value, v Value) {
	switch target.Kind() {
	case reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		setField(target.Elem(), v)
	case reflect.Bool:
		target.SetBool(v == Bool(true))
	case reflect.Int, reflect.Int64:
		target.SetInt(int64(v.Number))
	case reflect.Float64:
		target.SetFloat(v.Number)
	case reflect.String:
		target.SetString(v.Text)
	default:
		choice := NumberOrWord{Number: v.Number}
		if v.Kind == KindText {
			choice.Word = v.Text
		}
		target.Set(reflect.ValueOf(choice))
	}
}
