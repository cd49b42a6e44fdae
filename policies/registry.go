package policies

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

var registry = struct {
	sync.RWMutex
	definitions []*Definition
}{definitions: []*Definition{
	&osao, &apiobpcs, &ss, &baseStock, &rq, &constant, &projected, &myopic, &optimal, &adaptivePolicy, &formulaPolicy,
	&lqr, &mpc, &goalTracking, &forwardBuy,
}}

// commonKeys belong to every policy's table in a study file.
var commonKeys = []string{"type", "name", "forecast", "smoothing", "orders_at"}

// Register makes a policy type available to the studies loaded afterwards.
func Register(definition Definition) error {
	if err := definition.validate(); err != nil {
		return fmt.Errorf("registering policy %q: %w", definition.Type, err)
	}
	registry.Lock()
	defer registry.Unlock()
	if slices.ContainsFunc(registry.definitions, func(d *Definition) bool { return d.Type == definition.Type }) {
		return fmt.Errorf("registering policy %q: the type is taken", definition.Type)
	}
	registry.definitions = append(registry.definitions, &definition)
	return nil
}

// All returns the built-in policies, then the registered ones.
func All() []*Definition {
	registry.RLock()
	defer registry.RUnlock()
	return slices.Clone(registry.definitions)
}

func (d *Definition) validate() error {
	if d.Type == "" || d.Type == "hindsight" {
		return errors.New("choose another Type")
	}
	if d.Prepare == nil && d.Specialize == nil {
		return errors.New("it needs a Prepare function")
	}
	var names []string
	for _, p := range d.Parameters {
		if p.AtLeast != "" && !slices.Contains(names, p.AtLeast) {
			return fmt.Errorf("parameter %q: AtLeast must name an earlier parameter", p.Name)
		}
		names = append(names, p.Name)
	}
	for _, option := range d.Options {
		names = append(names, option.Name)
	}
	for _, name := range append([]string{d.Type}, names...) {
		if strings.Contains(name, ".") {
			return fmt.Errorf("%q holds a dot, so policy.NAME.KEY could not name it", name)
		}
	}
	for i, name := range names {
		if name == "" || slices.Contains(commonKeys, name) || slices.Contains(names[:i], name) {
			return fmt.Errorf("the key %q is empty or taken", name)
		}
	}
	return nil
}
