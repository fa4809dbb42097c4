package ingest

import (
	"context"
	"errors"
	"slices"
)

// Preview says what Import would do with the same arguments, and stores nothing. The subject may still be blank.
func (im *Importer) Preview(ctx context.Context, input *Input, subject string, options Options) (Inspection, error) {
	options, err := im.Remembering(ctx, options)
	if err != nil {
		return Inspection{}, err
	}
	inspection, err := inspectSession(ctx, input, options)
	if err != nil {
		return inspection, err
	}
	takes, _, err := input.takes(options)
	if err != nil {
		return inspection, err
	}
	if isDataSet(takes) {
		set, err := im.plan(ctx, input, takes, subjectOf(takes, subject), options)
		if err == nil {
			inspection.show(set)
		}
		return inspection, err
	}
	taken, err := im.warnOfStatedCode(ctx, input, takes, subject)
	if err != nil {
		return inspection, err
	}
	seen, err := im.recognise(ctx, takes, options)
	inspection.Warnings = append(inspection.Warnings, slices.Concat(taken, seen.warnings())...)
	if seen.all() {
		inspection.ImportedAs = seen.session
	}
	return inspection, err
}

// addVisits shows a data set as it would go into an empty data folder.
func (i *Inspection) addVisits(ctx context.Context, input *Input, options Options) error {
	takes, _, err := input.takes(options)
	if err != nil || !isDataSet(takes) {
		return err
	}
	set, err := arrange(ctx, input, takes, statedSubject(takes), options)
	if err == nil {
		i.show(set)
	}
	return err
}

func (i *Inspection) show(set *dataSet) {
	set.leaveOut(i.Failed)
	i.Files, i.Failed, i.Warnings = 0, set.failed, append(i.Warnings, set.warnings...)
	for _, v := range set.visits {
		summary := v.summary()
		i.Visits, i.Files = append(i.Visits, summary), i.Files+summary.Files
	}
}

// leaveOut moves the new recordings whose samples could not be read among the failures.
func (d *dataSet) leaveOut(unread []Failure) {
	causes := map[string]string{}
	for _, failure := range unread {
		causes[failure.File] = failure.Error
	}
	for _, v := range d.visits {
		v.fresh = slices.DeleteFunc(v.fresh, func(parts []take) bool {
			cause, fails := causes[parts[0].Name]
			if fails {
				d.fail(parts, errors.New(cause))
			}
			return fails
		})
	}
}
