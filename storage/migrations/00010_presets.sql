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
