package flow

import (
	"slices"
	"strings"
	"sync"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/schema"
)

// UnknownNames gathers the first few names that a run was given as values and that the catalog lacked.
type UnknownNames struct {
	mu       sync.Mutex
	mentions []plan.Mention
	catalog  *schema.Catalog
}

// Add notes a name. Any worker may call it.
func (u *UnknownNames) Add(mention plan.Mention, catalog *schema.Catalog) {
	const most = 8
	u.mu.Lock()
	defer u.mu.Unlock()
	if len(u.mentions) < most && !slices.Contains(u.mentions, mention) {
		mention.Name = strings.Clone(mention.Name)
		u.mentions, u.catalog = append(u.mentions, mention), catalog
	}
}

// List returns the names so far, and the catalog that lacked them.
func (u *UnknownNames) List() ([]plan.Mention, *schema.Catalog) {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.mentions, u.catalog
}
