package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
	"github.com/tailbench/tailbench/internal/spell"
)

// Role is what a method does.
type Role uint8

// The roles, numbered as on the wire.
const (
	Estimator Role = iota
	Source
)

// String returns "estimator" or "source".
func (r Role) String() string {
	if r == Source {
		return "source"
	}
	return "estimator"
}

// Method is an estimator or a source, as its plugin describes it.
type Method struct {
	Offer
	Program *Program
	Version string
	Help    string
	Schema  framework.Schema

	Gives framework.Traits // of a source

	Needs, CurveNeeds framework.Traits // of an estimator
	Uses, Handles     framework.Traits
	Estimand          framework.Estimand
	Recommended       bool
	Specialist        bool
	SharesSample      bool

	checked *settingSet // by CheckSweep
}

var (
	// ErrUnknown says that no plugin has a method of that name.
	ErrUnknown = errors.New("unknown")
	// ErrClash says that two plugins have a method of the same role and name.
	ErrClash = errors.New("name clash")
)

// Add makes a third-party program's methods available. It starts a go-plugin
// executable to learn them, but no script.
func (h *Host) Add(ctx context.Context, p *Program) error {
	if slices.ContainsFunc(h.programs, p.sameAs) {
		return nil
	}
	if !p.script {
		methods, err := h.Describe(ctx, p)
		if err != nil {
			return err
		}
		for _, m := range methods {
			p.offers = append(p.offers, m.Offer)
		}
	}
	for _, offer := range p.offers {
		if owner := h.owner(offer); owner != nil && !slices.Contains(owner.yields, offer) {
			return fmt.Errorf("%w: both %s and %s have the %s %q; rename or remove one", ErrClash, owner, p, offer.Role, offer.Name)
		}
	}
	for _, other := range h.programs {
		other.offers = slices.DeleteFunc(other.offers, func(o Offer) bool { return slices.Contains(p.offers, o) })
	}
	h.programs = append(h.programs, p)
	return nil
}

func (h *Host) owner(offer Offer) *Program {
	for _, p := range h.programs {
		if slices.Contains(p.offers, offer) {
			return p
		}
	}
	return nil
}

// Method returns the method of that role and name. For an unknown one, its
// error wraps [ErrUnknown] and suggests the nearest.
func (h *Host) Method(ctx context.Context, role Role, name string) (*Method, error) {
	wanted := Offer{role, name}
	if p := h.owner(wanted); p != nil {
		methods, err := h.Describe(ctx, p)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(methods, func(m *Method) bool { return m.Offer == wanted }); i >= 0 {
			return methods[i], nil
		}
	}
	if other := Estimator + Source - role; h.owner(Offer{other, name}) != nil {
		return nil, fmt.Errorf("%w %s %q; that name belongs to the role %q", ErrUnknown, role, name, other)
	}
	return nil, fmt.Errorf("%w %s %q%s", ErrUnknown, role, name, spell.Hint(name, h.Names(role)))
}

// Names lists the methods of a role, and starts nothing.
func (h *Host) Names(role Role) (names []string) {
	for _, p := range h.programs {
		for _, offer := range p.offers {
			if offer.Role == role {
				names = append(names, offer.Name)
			}
		}
	}
	return names
}

// Methods returns all methods of a role: the built-in ones, then the others as they were added.
func (h *Host) Methods(ctx context.Context, role Role) ([]*Method, error) {
	names := h.Names(role)
	methods := make([]*Method, len(names))
	var starting errgroup.Group
	for i, name := range names {
		starting.Go(func() (err error) {
			methods[i], err = h.Method(ctx, role, name)
			return err
		})
	}
	return methods, starting.Wait()
}

// Warm starts the programs of the given methods side by side. Errors are left for [Host.Method] to report.
func (h *Host) Warm(ctx context.Context, offers []Offer) {
	var starting sync.WaitGroup
	for _, p := range h.programs {
		if slices.ContainsFunc(offers, func(o Offer) bool { return slices.Contains(p.offers, o) }) {
			starting.Go(func() { _, _ = h.Describe(ctx, p) })
		}
	}
	starting.Wait()
}

// Describe returns the methods of one program, which need not have been added.
func (h *Host) Describe(ctx context.Context, p *Program) ([]*Method, error) {
	p.describing.Lock()
	defer p.describing.Unlock()
	if p.methods != nil {
		return p.methods, nil
	}
	h.fingerprints.prefetch(p.files)
	var reply *wire.DescribeResponse
	err := h.ask(ctx, p, describeTimeout, func(ctx context.Context, client wire.PluginClient) (err error) {
		reply, err = client.Describe(ctx, &wire.DescribeRequest{})
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(reply.GetMethods()) == 0 {
		return nil, fmt.Errorf("%s has no methods; list them in the framework.Plugin that it serves", p)
	}
	var methods []*Method
	for _, info := range reply.GetMethods() {
		if unknown := unknownPart(info); unknown != "" {
			return nil, fmt.Errorf("%s gives its method %q %s, which this tailbench does not know; upgrade tailbench, or correct the plugin", p, info.GetName(), unknown)
		}
		methods = append(methods, methodFromWire(info, p))
	}
	p.methods = methods
	return methods, nil
}

const knownTraits = framework.VisitTimes | framework.Path | framework.TimeOrder | framework.IncompleteForms

// unknownPart names what a description holds that the host would misread, if anything.
func unknownPart(info *wire.MethodInfo) string {
	traits := framework.Traits(info.GetGives() | info.GetNeeds() | info.GetCurveNeeds() | info.GetUses() | info.GetHandles())
	switch {
	case info.GetRole() != wire.Role_ROLE_ESTIMATOR && info.GetRole() != wire.Role_ROLE_SOURCE:
		return fmt.Sprintf("the role %d", info.GetRole())
	case info.GetEstimand() > uint32(framework.Regularity):
		return fmt.Sprintf("the estimand %d", info.GetEstimand())
	case !knownTraits.Has(traits):
		return fmt.Sprintf("the traits %d", uint32(traits&^knownTraits))
	}
	return ""
}
