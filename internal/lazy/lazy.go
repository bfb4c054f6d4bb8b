// Package lazy keeps what a method has computed from its parameters.
package lazy

// Value is computed at its first use, and again if its key has changed or the
// struct that holds it has been copied, as framework.Configure does. So a copy
// neither answers for old parameters nor shares tables with its original.
// The key may be the holding struct itself, if that has no other Value.
type Value[K comparable, V any] struct{ entry *entry[K, V] }

type entry[K comparable, V any] struct {
	holder *Value[K, V]
	key    K
	value  V
}

// Get returns the value for the key.
func (v *Value[K, V]) Get(key *K, compute func() V) V {
	value, _ := v.Try(key, func() (V, error) { return compute(), nil })
	return value
}

// Try is Get for a computation that can fail. A failure is not kept.
func (v *Value[K, V]) Try(key *K, compute func() (V, error)) (V, error) {
	if e := v.entry; e != nil && e.holder == v && e.key == *key {
		return e.value, nil
	}
	value, err := compute()
	if err == nil {
		v.entry = &entry[K, V]{holder: v, value: value}
		v.entry.key = *key // only now, since the key may hold v
	}
	return value, err
}
