-- +goose Up
ALTER TABLE subjects ADD COLUMN side TEXT NOT NULL DEFAULT '';
ALTER TABLE subjects ADD COLUMN study_group TEXT NOT NULL DEFAULT '';
ALTER TABLE subjects ADD COLUMN notes TEXT NOT NULL DEFAULT '';

-- A row for each trial that has been looked at. Trial 0 stands for the search of a session without cues.
CREATE TABLE detections (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    trial   INTEGER NOT NULL,
    flags   TEXT NOT NULL, -- JSON list of name, reason
    profile TEXT NOT NULL, -- JSON list of each EMG channel's log power
    PRIMARY KEY (session, trial)
) STRICT;

-- Only ever added to.
CREATE TABLE edits (
    session  INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    time     TEXT NOT NULL,
    author   TEXT NOT NULL,
    action   TEXT NOT NULL,
    trial    INTEGER NOT NULL,
    text     TEXT NOT NULL,
    undoes   INTEGER NOT NULL,
    patch    TEXT NOT NULL, -- JSON
    PRIMARY KEY (session, revision)
) STRICT;
