package server

import (
	"slices"

	"sinew/lab/accounts"
	"sinew/storage"
)

// rule says who may use a route besides admins. The zero rule, which is that of a route left out below, admits no one else.
type rule struct {
	roles    []accounts.Role
	inPerson bool   // not by a token, so that a leaked one cannot make itself a way back in
	noted    string // the action to record, with the path, when it succeeds
}

func allow(roles ...accounts.Role) rule { return rule{roles: roles} }

func (r rule) notedAs(action string) rule { r.noted = action; return r }

func (r rule) withoutTokens() rule { r.inPerson = true; return r }

func (r rule) admits(who accounts.Identity) bool {
	if r.inPerson && who.Kind == storage.Token {
		return false
	}
	return who.Role == accounts.Admin || slices.Contains(r.roles, who.Role)
}

// String names the users that the rule admits.
func (r rule) String() string {
	words := "admins"
	for _, role := range r.roles {
		if slices.Contains(accounts.UserRoles(), role) {
			words += " and " + string(role) + "s"
		}
	}
	return words
}

var (
	admins        = allow()
	experimenters = allow(accounts.Experimenter)
	clinicians    = allow(accounts.Clinician)
	staff         = allow(accounts.Experimenter, accounts.Clinician)
	cueScreens    = allow(accounts.Experimenter, accounts.Tablet)
	known         = allow(accounts.Experimenter, accounts.Clinician, accounts.Tablet, accounts.Pusher)
	anybody       = allow(accounts.Experimenter, accounts.Clinician, accounts.Tablet, accounts.Pusher, accounts.Nobody)
)

// rules has every route but /healthz and /static, which hold nothing of the lab's.
var rules = map[string]rule{
	"GET /sign-in":             anybody,
	"POST /sign-out":           anybody,
	"GET /welcome":             anybody,
	"GET /join":                anybody,
	"POST /api/v1/sign-in":     anybody,
	"POST /api/v1/first-admin": anybody,
	"POST /api/v1/join":        anybody,

	"GET /api/v1/account":               known,
	"GET /account":                      staff.withoutTokens(),
	"PUT /api/v1/account/password":      staff.withoutTokens(),
	"GET /api/v1/tokens":                staff.withoutTokens(),
	"POST /api/v1/tokens":               staff.withoutTokens(),
	"DELETE /api/v1/tokens/{id}":        staff.withoutTokens(),
	"GET /users":                        admins.withoutTokens(),
	"GET /api/v1/users":                 admins.withoutTokens(),
	"POST /api/v1/users":                admins.withoutTokens(),
	"PUT /api/v1/users/{name}/role":     admins.withoutTokens(),
	"PUT /api/v1/users/{name}/password": admins.withoutTokens(),
	"DELETE /api/v1/users/{name}":       admins.withoutTokens(),
	"GET /activity":                     admins,
	"GET /api/v1/activity":              admins,

	"GET /":                                  staff,
	"GET /sessions":                          staff,
	"GET /sessions/{id}":                     staff,
	"GET /sessions/{id}/report":              staff,
	"GET /compare":                           staff,
	"GET /sessions/{id}/integrity":           staff,
	"GET /subjects/{code}":                   staff,
	"GET /api/v1/openapi.yaml":               staff,
	"GET /api/v1/sessions":                   staff,
	"GET /api/v1/sessions/{id}":              staff,
	"GET /api/v1/sessions/{id}/trials":       staff,
	"GET /api/v1/sessions/{id}/cues":         staff,
	"GET /api/v1/sessions/{id}/integrity":    staff,
	"GET /api/v1/sessions/{id}/protocol":     staff,
	"GET /api/v1/sessions/{id}/peaks":        staff,
	"GET /api/v1/sessions/{id}/spectrogram":  staff,
	"GET /api/v1/sessions/{id}/cycles":       staff,
	"GET /api/v1/sessions/{id}/measures":     staff,
	"GET /api/v1/sessions/{id}/measures.csv": staff,
	"GET /api/v1/sessions/{id}/synergies":    staff,
	"GET /api/v1/table.csv":                  staff,
	"GET /api/v1/sessions/{id}/advice":       staff,
	"GET /api/v1/presets":                    staff,
	"POST /api/v1/presets":                   clinicians,
	"DELETE /api/v1/presets":                 clinicians,
	"POST /api/v1/sessions/{id}/edits":       clinicians,
	"PUT /api/v1/sessions/{id}/latency":      experimenters.notedAs("set latency"),
	"GET /api/v1/subjects":                   staff,
	"PUT /api/v1/subjects/{code}":            staff,
	"GET /api/v1/subjects/{code}/trends":     staff,
	"DELETE /api/v1/subjects/{code}":         admins,

	"GET /export":             staff,
	"GET /api/v1/export":      staff,
	"GET /api/v1/export/plan": staff,
	"GET /api/v1/progress":    staff,
	"GET /import":             experimenters,
	"POST /api/v1/inspect":    experimenters,
	"POST /api/v1/imports":    experimenters,

	"GET /protocols":                                   experimenters,
	"GET /protocols/{name}":                            experimenters,
	"GET /api/v1/protocols":                            staff,
	"GET /api/v1/protocols/{name}":                     staff,
	"GET /api/v1/protocols/{name}/file":                staff,
	"POST /api/v1/protocols":                           experimenters,
	"POST /api/v1/protocol-check":                      experimenters,
	"PUT /api/v1/protocols/{name}":                     experimenters,
	"DELETE /api/v1/protocols/{name}":                  experimenters,
	"POST /api/v1/protocols/{name}/copy":               experimenters,
	"PUT /api/v1/protocols/{name}/media/{movement}":    experimenters,
	"DELETE /api/v1/protocols/{name}/media/{movement}": experimenters,

	"GET /cue":                    cueScreens,
	"GET /api/v1/run/socket":      cueScreens,
	"GET /api/v1/media/{name}":    allow(accounts.Experimenter, accounts.Clinician, accounts.Tablet),
	"GET /api/v1/tablets":         experimenters,
	"POST /api/v1/tablets":        experimenters,
	"DELETE /api/v1/tablets/{id}": experimenters,

	"GET /setup":                     experimenters,
	"GET /console":                   experimenters,
	"GET /gforce":                    experimenters,
	"GET /myo":                       experimenters,
	"GET /api/v1/run":                experimenters,
	"POST /api/v1/run":               experimenters,
	"POST /api/v1/run/{action}":      experimenters,
	"PUT /api/v1/preview":            experimenters,
	"DELETE /api/v1/preview":         experimenters,
	"POST /api/v1/preview/room":      experimenters,
	"POST /api/v1/preview/zero":      experimenters,
	"POST /api/v1/preview/tap-test":  experimenters,
	"POST /api/v1/preview/expect":    experimenters,
	"GET /api/v1/rigs/{slot}/socket": experimenters,
	"POST /api/v1/rigs/{slot}/ask":   experimenters,
	"GET /api/v1/devices":            experimenters,
	"POST /api/v1/preview/sensor":    experimenters,
	"GET /api/v1/source-forms":       experimenters,
	"POST /api/v1/serial/lines":      experimenters,
	"POST /api/v1/probe":             experimenters,
	"GET /api/v1/setups":             experimenters,
	"POST /api/v1/setups":            experimenters,
	"DELETE /api/v1/setups":          experimenters,
	"POST /api/v1/lsl/search":        experimenters,
	"PUT /api/v1/lsl/outlet":         experimenters,
	"GET /api/v1/push/{name}":        allow(accounts.Experimenter, accounts.Pusher),

	"GET /models":                  experimenters,
	"GET /models/{id}":             experimenters,
	"POST /api/v1/estimates":       experimenters,
	"GET /api/v1/jobs":             experimenters,
	"POST /api/v1/jobs":            experimenters,
	"GET /api/v1/jobs/{id}":        experimenters,
	"DELETE /api/v1/jobs/{id}":     experimenters,
	"GET /api/v1/models":           experimenters,
	"GET /api/v1/models/{id}":      experimenters,
	"GET /api/v1/models/{id}/onnx": experimenters.notedAs("export"),
	"DELETE /api/v1/models/{id}":   experimenters.notedAs("delete"),

	"GET /live":                         experimenters,
	"PUT /api/v1/live":                  experimenters,
	"DELETE /api/v1/live":               experimenters,
	"GET /api/v1/live/socket":           experimenters,
	"PUT /api/v1/live/model":            experimenters,
	"GET /api/v1/live/outputs":          experimenters,
	"PUT /api/v1/live/outputs":          experimenters,
	"GET /api/v1/live/externals":        experimenters,
	"GET /api/v1/live/externals/socket": experimenters,
	"GET /api/v1/live/recalibration":    experimenters,
	"POST /api/v1/live/recalibration":   experimenters,
	"DELETE /api/v1/live/recalibration": experimenters,

	"GET /task":                   experimenters,
	"GET /api/v1/tasks":           experimenters,
	"POST /api/v1/tasks":          experimenters,
	"GET /api/v1/tasks/options":   experimenters,
	"POST /api/v1/tasks/{action}": experimenters,
	"GET /api/v1/tasks/socket":    cueScreens,

	"POST /api/v1/cued-tests":              experimenters,
	"GET /api/v1/actions/socket":           experimenters,
	"GET /results/{id}":                    staff,
	"GET /api/v1/results":                  staff,
	"GET /api/v1/results/{id}":             staff,
	"GET /api/v1/results/{id}/{table}.csv": staff.notedAs("export"),

	"GET /studies":                    experimenters,
	"GET /studies/new":                experimenters,
	"GET /studies/{id}":               experimenters,
	"GET /api/v1/studies":             experimenters,
	"POST /api/v1/studies":            experimenters,
	"GET /api/v1/studies/{id}":        experimenters,
	"DELETE /api/v1/studies/{id}":     experimenters.notedAs("delete"),
	"GET /api/v1/studies/{id}/run":    experimenters,
	"POST /api/v1/studies/{id}/run":   experimenters,
	"DELETE /api/v1/studies/{id}/run": experimenters,
	"GET /api/v1/studies/{id}/yaml":   experimenters,
	"GET /api/v1/studies/{id}/csv":    experimenters.notedAs("export"),
	"GET /api/v1/studies/{id}/tex":    experimenters.notedAs("export"),
	"GET /api/v1/studies/{id}/svg":    experimenters.notedAs("export"),

	"GET /backup":          admins,
	"GET /api/v1/backup":   admins.notedAs("export"),
	"POST /api/v1/verify":  admins,
	"POST /api/v1/restore": admins.notedAs("restore"),
}
