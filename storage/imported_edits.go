package storage

// ImportAuthor is the author of the edits that came with a session's files, such as a channel that they call bad.
const ImportAuthor = "Imported file"

// AddImportedEdits begins the history of a session that is being imported. The first detection heeds them.
func (w *Writer) AddImportedEdits(edits []Edit) {
	for i, e := range edits {
		w.queue(`INSERT INTO edits (session, revision, time, author, action, trial, text, undoes, patch)
			VALUES (?, ?, ?, ?, ?, ?, ?, 0, ?)`, i+1, now(), ImportAuthor, e.Action, e.Trial, e.Text, asJSON{e.Patch})
	}
}

// Imported returns the edits that came with the session's files.
func (h History) Imported() History {
	for i, e := range h {
		if e.Author != ImportAuthor || e.Patch.Redetect {
			return h[:i]
		}
	}
	return h
}

// MarkSimulated is for an import whose files say that no person was recorded.
func (w *Writer) MarkSimulated() { w.queue("UPDATE sessions SET simulated = 1 WHERE id = ?") }

// DescribeSubject fills in the group and the side of the session's subject, where they are still blank.
func (w *Writer) DescribeSubject(group, side string) {
	w.queue(`UPDATE subjects
		SET study_group = iif(study_group = '', ?2, study_group), side = iif(side = '', ?3, side)
		WHERE code = (SELECT subject FROM sessions WHERE id = ?1)`, group, side)
}
