-- What the form editor holds. It need not be a form that runs.
CREATE TABLE form_drafts (
    incident BIGINT NOT NULL REFERENCES incidents,
    form TEXT NOT NULL,
    -- It rises with each save, by which a second editor's work is noticed.
    number BIGINT NOT NULL,
    definition TEXT NOT NULL,
    -- The published version that it started from, if there was one.
    based_on TEXT,
    who TEXT NOT NULL,
    saved_at BIGINT NOT NULL,
    PRIMARY KEY (incident, form)
);

-- An account's e-mail address, in lower case, and its issuer and subject at an OpenID provider.
ALTER TABLE actors ADD COLUMN email TEXT;
ALTER TABLE actors ADD COLUMN identity TEXT;
-- Whether the provider's groups give it its role.
ALTER TABLE actors ADD COLUMN by_group BIGINT NOT NULL DEFAULT 0;
-- For a phone that followed its standing team, who it was in the earlier incident.
ALTER TABLE actors ADD COLUMN followed BIGINT;
CREATE INDEX actors_by_followed ON actors (followed) WHERE followed IS NOT NULL;
CREATE UNIQUE INDEX actors_by_email ON actors (email) WHERE email IS NOT NULL;
CREATE UNIQUE INDEX actors_by_identity ON actors (identity) WHERE identity IS NOT NULL;

-- The queue of mail, and what has left it lately.
CREATE TABLE mail (
    id BIGINT PRIMARY KEY,
    incident BIGINT REFERENCES incidents,
    kind TEXT NOT NULL,
    -- The account, report or situation report.
    about TEXT NOT NULL,
    recipient TEXT NOT NULL,
    subject TEXT NOT NULL,
    -- Emptied once it is sent, since it may hold a sign-in link.
    body TEXT NOT NULL,
    state TEXT NOT NULL,
    tries BIGINT NOT NULL,
    trouble TEXT,
    created_at BIGINT NOT NULL,
    due_at BIGINT NOT NULL
);
CREATE INDEX mail_by_state ON mail (state, due_at);
CREATE INDEX mail_by_subject ON mail (about);
CREATE INDEX mail_by_kind ON mail (kind, created_at);

-- How far the log has been read for residents who ask for a receipt. It has one row at most.
CREATE TABLE receipts_read (id BIGINT PRIMARY KEY, position BIGINT NOT NULL);
