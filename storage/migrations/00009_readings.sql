-- +goose Up
-- Detection done again, after the edit of that revision changed a latency or which channels count.
CREATE TABLE redetections (
    session    INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    revision   INTEGER NOT NULL,
    detections TEXT NOT NULL, -- JSON list, by trial
    PRIMARY KEY (session, revision)
) STRICT;

-- A row for each session whose signal has been checked.
CREATE TABLE faults (
    session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    faults  TEXT NOT NULL -- JSON list of stream, channel, kind, span
) STRICT;

-- The report as it stood at the sign-off of that revision.
CREATE TABLE signed_reports (
    session  INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    report   TEXT NOT NULL, -- JSON
    PRIMARY KEY (session, revision)
) STRICT;

-- A row for each session that has ended.
CREATE TABLE checksums (
    session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    sums    TEXT NOT NULL -- JSON; by table, the sum of its rows' checksums
) STRICT;

ALTER TABLE models ADD COLUMN checksum INTEGER; -- NULL until a folder from before this format is opened
