-- +goose Up
CREATE TABLE subjects (
    code TEXT PRIMARY KEY
) STRICT;

CREATE TABLE sessions (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    subject       TEXT NOT NULL REFERENCES subjects,
    state         TEXT NOT NULL,
    started       TEXT NOT NULL,
    imported      INTEGER NOT NULL,
    simulated     INTEGER NOT NULL,
    sources       TEXT NOT NULL, -- JSON list of source URLs, or the imported file's name
    protocol_name TEXT NOT NULL,
    protocol      TEXT NOT NULL, -- the file as it was run
    seed          INTEGER NOT NULL
) STRICT;

CREATE TABLE streams (
    session      INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    position     INTEGER NOT NULL,
    name         TEXT NOT NULL,
    rate         REAL NOT NULL,
    channels     TEXT NOT NULL, -- JSON list of name, kind, unit
    clock_offset REAL NOT NULL,
    clock_rate   REAL NOT NULL,
    length       INTEGER NOT NULL, -- samples expected
    missing      INTEGER NOT NULL,
    PRIMARY KEY (session, position)
) STRICT;

CREATE TABLE chunks (
    session  INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    stream   INTEGER NOT NULL,
    start    INTEGER NOT NULL,
    length   INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    data     BLOB NOT NULL,
    UNIQUE (session, stream, start)
) STRICT;

CREATE TABLE tiles (
    session   INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    stream    INTEGER NOT NULL,
    bin_size  INTEGER NOT NULL,
    first_bin INTEGER NOT NULL,
    data      BLOB NOT NULL,
    UNIQUE (session, stream, bin_size, first_bin)
) STRICT;

CREATE TABLE gaps (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    stream  INTEGER NOT NULL,
    start   INTEGER NOT NULL,
    end     INTEGER NOT NULL,
    PRIMARY KEY (session, stream, start)
) STRICT;

CREATE TABLE takes (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    start   INTEGER NOT NULL,
    name    TEXT NOT NULL,
    PRIMARY KEY (session, start)
) STRICT;

CREATE TABLE cues (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    id      INTEGER NOT NULL,
    cue     TEXT NOT NULL, -- JSON, with the scheduled and the shown time
    PRIMARY KEY (session, id)
) STRICT;

CREATE TABLE trials (
    session    INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    number     INTEGER NOT NULL,
    movement   TEXT NOT NULL,
    repetition INTEGER NOT NULL,
    outcome    TEXT NOT NULL,
    start      INTEGER NOT NULL,
    end        INTEGER NOT NULL,
    PRIMARY KEY (session, number)
) STRICT;

CREATE TABLE labels (
    session  INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    trial    INTEGER NOT NULL,
    layer    TEXT NOT NULL,
    position INTEGER NOT NULL,
    phase    TEXT NOT NULL,
    movement TEXT NOT NULL,
    trained  INTEGER NOT NULL,
    start    INTEGER NOT NULL,
    end      INTEGER NOT NULL,
    PRIMARY KEY (session, trial, layer, position)
) STRICT;

CREATE TABLE events (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    time    REAL NOT NULL,
    kind    TEXT NOT NULL,
    text    TEXT NOT NULL
) STRICT;
CREATE INDEX events_by_session ON events (session, time);

CREATE TABLE protocols (
    name   TEXT PRIMARY KEY,
    source TEXT NOT NULL
) STRICT;

CREATE TABLE media (
    name TEXT PRIMARY KEY,
    data BLOB NOT NULL
) STRICT;

CREATE TABLE models (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    created TEXT NOT NULL,
    summary TEXT NOT NULL, -- JSON
    results TEXT NOT NULL, -- JSON
    file    BLOB NOT NULL
) STRICT;
