package framework

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// Checker is a method with rules that its tags cannot state, such as k ≥ m.
type Checker interface {
	// Check is called once the parameters are set. An error refuses them; a
	// [*ParamError] tells the host which one to point at.
	Check() error
}

// Configure returns a copy of method, an [Estimator] or a [Source], with its
// parameters set. Each comes from given, or else from its field in method
// unless that is zero, or else from its default. So a zero that is not the
// default must be in given. The host does this for each cell; a program or a
// test does it to call a method without a process.
func Configure[M any](method M, given Params) (M, error) { return configure(method, given, true) }

func configure[M any](method M, given Params, keepFields bool) (M, error) {
	var none M
	schema, err := SchemaOf(method)
	if err != nil {
		return none, err
	}
	original := reflect.Indirect(reflect.ValueOf(method))
	if keepFields {
		held := heldParams(original)
		maps.Copy(held, given)
		given = held
	}
	values, err := schema.Check(given)
	if err != nil {
		return none, err
	}
	pointer := reflect.New(original.Type())
	pointer.Elem().Set(original)
	setParams(pointer.Elem(), schema, values)
	if checker, ok := reflect.TypeAssert[Checker](pointer); ok {
		if err := checker.Check(); err != nil {
			return none, err
		}
	}
	if configured, ok := reflect.TypeAssert[M](pointer); ok {
		return configured, nil
	}
	configured, _ := reflect.TypeAssert[M](pointer.Elem())
	return configured, nil
}

// SchemaOf returns the parameters that the tags of method declare.
func SchemaOf[M any](method M) (Schema, error) {
	value := reflect.Indirect(reflect.ValueOf(method))
	if value.Kind() != reflect.Struct {
		return Schema{}, fmt.Errorf("the method %T is neither a struct nor a pointer to one", method)
	}
	var schema Schema
	for _, field := range paramFields(value.Type()) {
		if field.Tag.Get("param") == "*" && field.Type == reflect.TypeFor[Params]() && field.IsExported() {
			schema.Open = true
			continue
		}
		param, err := declaredParam(field)
		if err == nil && slices.ContainsFunc(schema.Params, func(p Param) bool { return p.Name == param.Name }) {
			err = fmt.Errorf("another field is also called %q", param.Name)
		}
		if err != nil {
			return Schema{}, fmt.Errorf("field %s of %s: %w", field.Name, value.Type(), err)
		}
		schema.Params = append(schema.Params, param)
	}
	return schema, nil
}

// paramFields includes the fields of embedded structs, so methods can share
// parameters. reflect.VisibleFields would silently drop a shadowed one.
func paramFields(t reflect.Type) (fields []reflect.StructField) {
	for field := range t.Fields() {
		if field.Tag.Get("param") != "" {
			fields = append(fields, field)
		} else if field.Anonymous && field.Type.Kind() == reflect.Struct {
			for _, inner := range paramFields(field.Type) {
				inner.Index = slices.Concat(field.Index, inner.Index)
				fields = append(fields, inner)
			}
		}
	}
	return fields
}

var paramTypes = map[reflect.Type]Type{
	reflect.TypeFor[bool]():         TypeBool,
	reflect.TypeFor[int]():          TypeInteger,
	reflect.TypeFor[int64]():        TypeInteger,
	reflect.TypeFor[float64]():      TypeNumber,
	reflect.TypeFor[string]():       TypeText,
	reflect.TypeFor[File]():         TypeFile,
	reflect.TypeFor[NumberOrWord](): TypeNumberOrWord,
}

func declaredParam(field reflect.StructField) (Param, error) {
	goType, optional := field.Type, field.Type.Kind() == reflect.Pointer
	if optional {
		goType = goType.Elem()
	}
	p := Param{Name: field.Tag.Get("param"), Type: paramTypes[goType], Help: field.Tag.Get("help"), Range: field.Tag.Get("range")}
	if words := field.Tag.Get("words"); words != "" {
		p.Words = strings.Split(words, ",")
	}
	switch {
	case !field.IsExported():
		return p, errors.New("a parameter's field must be exported")
	case p.Type == "":
		return p, fmt.Errorf("a parameter cannot have the type %s; use bool, int, int64, float64, string, File or NumberOrWord", field.Type)
	case p.Type == TypeNumberOrWord && p.Words == nil:
		return p, errors.New("a NumberOrWord needs a words tag")
	}
	if _, err := parseRange(p.Range); err != nil {
		return p, err
	}
	text, hasDefault := field.Tag.Lookup("default")
	p.Required = !hasDefault && !optional
	if hasDefault {
		value, err := p.accept(ParseValue(text))
		if err != nil {
			return p, fmt.Errorf("the default of %w", err)
		}
		p.Default = &value
	}
	return p, nil
}
