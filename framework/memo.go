package framework

import "reflect"

// Memo keeps what estimators derive from one sample, such as its ranking, so
// that a sweep over k derives it once. The zero value is empty.
type Memo struct{ kept []memoEntry }

type memoEntry struct {
	key   reflect.Type
	value any // a *T, for the T that is the key
}

// Memoize returns the memo's value of type T, calling derive if it has none.
// derive must depend on the sample alone, and draw no random numbers. A nil
// memo keeps nothing.
func Memoize[T any](memo *Memo, derive func() T) T {
	if memo == nil {
		return derive()
	}
	key := reflect.TypeFor[T]()
	for _, entry := range memo.kept {
		if entry.key == key {
			return *entry.value.(*T)
		}
	}
	value := derive()
	memo.kept = append(memo.kept, memoEntry{key, &value})
	return value
}
