// Package accounts says who may use a data folder, and keeps a record of what they did.
package accounts

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"sinew/emg"
	"sinew/storage"
)

// The causes of a refusal. Test for them with errors.Is.
var (
	ErrUnknown   = errors.New("not signed in")
	ErrForbidden = errors.New("not allowed")
	ErrThrottled = errors.New("too many tries")
)

// Refusef reports a refusal with one of those causes, without adding its words to the message.
func Refusef(cause error, format string, args ...any) error {
	return refusal{cause, fmt.Sprintf(format, args...)}
}

type refusal struct {
	cause   error
	message string
}

func (r refusal) Error() string { return r.message }
func (r refusal) Unwrap() error { return r.cause }

// Accounts holds the users and their credentials. It remembers none of them, so that what another process changes
// counts at once.
type Accounts struct {
	store *storage.Store
	now   func() time.Time

	firstAdminSecret atomic.Value // of a string

	// One password is hashed at a time, so that a flood of sign-ins cannot take a recording's memory or its cores.
	hashing  sync.Mutex
	failures throttle // under hashing
}

// New returns the Accounts of a data folder.
func New(store *storage.Store) *Accounts {
	a := &Accounts{store: store, now: time.Now, failures: throttle{}}
	a.firstAdminSecret.Store(rand.Text())
	return a
}

// Exist reports whether there are any users. From the first on, everybody must sign in.
func (a *Accounts) Exist(ctx context.Context) (bool, error) { return a.store.HasUsers(ctx) }

// Users lists the users in order of name.
func (a *Accounts) Users(ctx context.Context) ([]storage.User, error) { return a.store.Users(ctx) }

// FirstAdminSecret is what AddFirstAdmin asks for. It lasts until it is used, or this process ends.
func (a *Accounts) FirstAdminSecret() string { return a.firstAdminSecret.Load().(string) }

// AddFirstAdmin makes the first user.
func (a *Accounts) AddFirstAdmin(ctx context.Context, secret, name, password string) error {
	if digest(secret) != digest(a.FirstAdminSecret()) {
		return Refusef(ErrForbidden, "this link has been used or is out of date; without an admin, Sinew prints a new one each time it starts")
	}
	err := a.add(ctx, Identity{Name: foldName(name), Via: "first admin's link"}, name, Admin, password, true)
	if err == nil {
		a.firstAdminSecret.Store(rand.Text()) // restoring a backup could leave the lab without users again
	}
	return err
}

// Add makes a user.
func (a *Accounts) Add(ctx context.Context, by Identity, name string, role Role, password string) error {
	exist, err := a.Exist(ctx)
	if err != nil {
		return err
	} else if !exist && role != Admin {
		return emg.Invalidf("the first user must be an admin")
	}
	return a.add(ctx, by, name, role, password, false)
}

var userName = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN._@-]*$`)

// foldName makes one name of the ways that keyboards spell it.
func foldName(name string) string { return norm.NFKC.String(strings.ToLower(strings.TrimSpace(name))) }

func (a *Accounts) add(ctx context.Context, by Identity, name string, role Role, password string, first bool) error {
	if name = foldName(name); utf8.RuneCountInString(name) > 64 || !userName.MatchString(name) {
		return emg.Invalidf("%.70q cannot be a user's name: use up to 64 letters, digits, dots, hyphens, underscores and @", name)
	} else if err := checkUserRole(role); err != nil {
		return err
	}
	hash, err := a.hashNew(password)
	if err == nil {
		err = a.store.AddUser(ctx, storage.User{Name: name, Role: string(role), PasswordHash: hash}, first)
	}
	return a.noteIfDone(ctx, err, by, "add user", name+" as "+string(role))
}

func checkUserRole(role Role) error {
	if !slices.Contains(UserRoles(), role) {
		return emg.Invalidf("a user's role is admin, experimenter or clinician, not %.40q", role)
	}
	return nil
}

// SetRole changes a user's role, unless that would leave no admin.
func (a *Accounts) SetRole(ctx context.Context, by Identity, name string, role Role) error {
	if err := checkUserRole(role); err != nil {
		return err
	}
	name = foldName(name)
	return a.noteIfDone(ctx, a.store.SetRole(ctx, name, string(role)), by, "change role", name+" to "+string(role))
}

// SetPassword replaces a user's password, and signs them out everywhere but where it was asked from.
func (a *Accounts) SetPassword(ctx context.Context, by Identity, name, password string) error {
	name = foldName(name)
	hash, err := a.hashNew(password)
	if err == nil {
		err = a.store.SetPassword(ctx, name, hash, by.credential)
	}
	return a.noteIfDone(ctx, err, by, "set password", name)
}

// ChangePassword is SetPassword for one's own, which takes the old one.
func (a *Accounts) ChangePassword(ctx context.Context, who Identity, old, password, address string) error {
	if err := a.checkPassword(ctx, who.Name, old, address); errors.Is(err, ErrUnknown) {
		return emg.Invalidf("the current password is wrong")
	} else if err != nil {
		return err
	}
	return a.SetPassword(ctx, who, who.Name, password)
}

// Remove removes a user with their sign-ins, tokens and tablets, unless that would leave no admin.
func (a *Accounts) Remove(ctx context.Context, by Identity, name string) error {
	name = foldName(name)
	return a.noteIfDone(ctx, a.store.RemoveUser(ctx, name), by, "remove user", name)
}
