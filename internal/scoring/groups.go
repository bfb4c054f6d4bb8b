package scoring

import (
	"cmp"
	"slices"
)

// GroupBy keeps the order of first appearance.
func GroupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	place := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, known := place[k]; !known {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[k]] = append(groups[place[k]], item)
	}
	return groups
}

// InTurns returns the first index of each group, then the second of each, and so on.
func InTurns(indices []int, group func(int) string) []int {
	turn, seen := map[int]int{}, map[string]int{}
	for _, i := range indices {
		turn[i] = seen[group(i)]
		seen[group(i)]++
	}
	return slices.SortedStableFunc(slices.Values(indices), func(i, j int) int { return cmp.Compare(turn[i], turn[j]) })
}

// Indices returns 0 to n − 1.
func Indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
