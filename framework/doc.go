// Package framework is all that the author of a tailbench plugin imports.
//
// A method is a struct that implements [Estimator] or [Source]. A program
// that passes its methods to [Serve] is a plugin.
//
// # Parameters
//
// Each exported field with a `param` tag is a parameter:
//
//	type Hill struct {
//		K int `param:"k" default:"100" range:"[1,inf)" help:"order statistics used"`
//	}
//
// The field's type is bool, int, int64, float64, string, [File] or
// [NumberOrWord]. Without a `default` the parameter is required, unless the
// field is a pointer to one of those types: then it is nil when not given.
// `range` is an interval whose round brackets exclude their end. `words`
// lists, with commas, the words that a string or NumberOrWord may be. A field
// of type [Params] tagged `param:"*"` receives all undeclared parameters,
// unchecked.
//
// Each setting of the parameters gets its own copy of the struct, which is
// used for many samples, one call at a time. A copy may keep tables that it
// computed, but no result may depend on earlier calls.
package framework
