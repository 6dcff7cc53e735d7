// Package memo keeps recent results, so that an edit recomputes only what it touched.
package memo

import (
	"cumul/model"
	"sync"
)

// Cache holds values by the key of what they were made from. It has two generations. When the young one is full
// it becomes the old one, and what was not used meanwhile is dropped.
type Cache[V Sized] struct {
	// Budget limits the sizes of one generation.
	Budget int

	mu         sync.Mutex
	young, old map[model.Key]V
	used       int
}

// Sized is a value that knows roughly how many bytes it holds.
type Sized interface{ Size() int }

// Get returns the value that has a key, and makes it if there is none. A failure is not kept.
func (c *Cache[V]) Get(key model.Key, build func() (V, error)) (V, error) {
	c.mu.Lock()
	value, isYoung := c.young[key]
	older, isOld := c.old[key]
	c.mu.Unlock()
	if isYoung {
		return value, nil
	}
	if isOld {
		return c.keep(key, older), nil
	}
	value, err := build()
	if err != nil {
		return value, err
	}
	return c.keep(key, value), nil
}

func (c *Cache[V]) keep(key model.Key, value V) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	if first, ok := c.young[key]; ok {
		return first
	}
	if c.young == nil || c.used > c.Budget {
		c.old, c.young, c.used = c.young, map[model.Key]V{}, 0
	}
	c.young[key] = value
	c.used += value.Size()
	return value
}
