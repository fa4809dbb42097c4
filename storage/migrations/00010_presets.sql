-- +goose Up
-- What a lab keeps under a name to use again, such as a set of sources.
CREATE TABLE presets (
    kind  TEXT NOT NULL,
    name  TEXT NOT NULL,
    value TEXT NOT NULL, -- JSON, which only the owner of the kind interprets
    PRIMARY KEY (kind, name)
) STRICT;

-- A row for each session whose mains frequency was given.
CREATE TABLE mains (
    session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    hz      REAL NOT NULL
) STRICT;

-- What held during a stretch of a session, such as the arm's position. The trials in that stretch have it.
CREATE TABLE conditions (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    start   INTEGER NOT NULL,
    end     INTEGER NOT NULL,
    name    TEXT NOT NULL,
    value   TEXT NOT NULL,
    PRIMARY KEY (session, start, name)
) STRICT;

-- The gait events that each source gives, before any edit. Other channel names or marks give another row.
CREATE TABLE cycles (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    inputs  TEXT NOT NULL, -- a hash of what they were found from
    found   TEXT NOT NULL, -- JSON
    PRIMARY KEY (session, inputs)
) STRICT;
