package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"sinew/lab/ingest"
)

// printDataSet fails if any file did, so that a script notices.
func printDataSet(t *terminal, imported ingest.Imported) error {
	err := t.print(imported, func(w io.Writer) {
		printVisits(w, imported.Visits)
		if len(imported.Sessions) == 0 {
			fmt.Fprintln(w, "Nothing new was stored.")
			return
		}
		fmt.Fprintf(w, "New sessions: %d. Files: %d. Labelled trials: %d.\n",
			len(imported.Sessions), imported.Files, imported.Trials)
	})
	printFailures(t, imported.Failed)
	if err == nil && len(imported.Failed) > 0 {
		err = fmt.Errorf(
			"%d of the files failed, and the rest are stored; once those are mended, the same command adds them",
			len(imported.Failed))
	}
	return err
}

func printVisits(w io.Writer, visits []ingest.Visit) {
	fmt.Fprintln(w, "SUBJECT\tVISIT\tFILES\tNEW\tMOVEMENTS\tCONDITIONS\tSESSIONS")
	for _, v := range visits {
		var conditions []string
		for _, name := range slices.Sorted(maps.Keys(v.Conditions)) {
			conditions = append(conditions, fmt.Sprintf("%s: %.40s", name, strings.Join(v.Conditions[name], ", ")))
		}
		var sessions []string
		for _, id := range v.Earlier {
			sessions = append(sessions, fmt.Sprint(id, " (earlier)"))
		}
		if v.Session > 0 {
			sessions = append(sessions, fmt.Sprint(v.Session))
		}
		fmt.Fprintf(w, "%s\t%s\t%d\t%d\t%d\t%s\t%s\n", cmp.Or(v.Subject, "-"), cmp.Or(v.Name, "-"), v.Files, v.NewFiles,
			len(v.Movements), cmp.Or(strings.Join(conditions, "; "), "-"), cmp.Or(strings.Join(sessions, ", "), "-"))
	}
}

func printFailures(t *terminal, failures []ingest.Failure) {
	for _, failure := range failures {
		t.say("Failed: %s: %s", failure.File, failure.Error)
	}
}
