-- +goose Up
CREATE TABLE imported_files (
    session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    digest  TEXT NOT NULL, -- SHA-256 of the file's contents, in hexadecimal
    PRIMARY KEY (session, digest)
) STRICT;
CREATE INDEX imported_files_by_digest ON imported_files (digest);
