-- Who holds the phone. Null until they have been asked; empty if they would not say.
ALTER TABLE device ADD COLUMN holder TEXT;

-- Both are JSON: roughly where the incident is, and a change of team that the user has not yet read of.
ALTER TABLE incidents ADD COLUMN area TEXT;
ALTER TABLE incidents ADD COLUMN team_change TEXT;
-- Whether its server takes revisions that name their author.
ALTER TABLE incidents ADD COLUMN takes_names INTEGER NOT NULL DEFAULT 1;

-- The street that a house number alone is completed with.
ALTER TABLE drafts ADD COLUMN street TEXT;
-- The name of the report or assignment that it was started from.
ALTER TABLE drafts ADD COLUMN about TEXT;

-- Each of these is the JSON of a message, whose English is in `author` or `rejected`.
ALTER TABLE revisions ADD COLUMN sender TEXT;
ALTER TABLE outbox ADD COLUMN cause TEXT;
ALTER TABLE uploads ADD COLUMN cause TEXT;
ALTER TABLE carried ADD COLUMN cause TEXT;
UPDATE revisions SET sender = json_object(
    'code', 'at_eoc', 'values', json_array(substr(author, 1, length(author) - 11)), 'text', author
) WHERE author LIKE '% at the EOC';
UPDATE revisions SET sender = json_object(
    'code', 'relayed', 'values', json_array(substr(author, 23)), 'text', author
) WHERE author LIKE 'someone, passed on by %';

-- Whether it is in a file that the user has saved.
ALTER TABLE outbox ADD COLUMN filed INTEGER NOT NULL DEFAULT 0;

-- What each carried bundle holds, so that what is in two of them is counted once.
CREATE TABLE carried_items (
    bundle TEXT NOT NULL REFERENCES carried ON DELETE CASCADE,
    is_photo INTEGER NOT NULL,
    id TEXT NOT NULL,
    PRIMARY KEY (bundle, is_photo, id)
);

-- Its building's address, spelled one way, and its line or area as GeoJSON. Null once it is withdrawn.
ALTER TABLE reports ADD COLUMN address TEXT;
ALTER TABLE reports ADD COLUMN shape TEXT;
-- The positions of its first revision if this phone made that, and of this phone's last; else 0.
ALTER TABLE reports ADD COLUMN started INTEGER NOT NULL DEFAULT 0;
ALTER TABLE reports ADD COLUMN revised INTEGER NOT NULL DEFAULT 0;
-- The position of a withdrawal of this phone's that the user knows to have been undone.
ALTER TABLE reports ADD COLUMN accepted_back INTEGER NOT NULL DEFAULT 0;
-- Whether it has a conflict, or has come back from a withdrawal.
ALTER TABLE reports ADD COLUMN needs_look INTEGER NOT NULL DEFAULT 0;
-- Whether the server has said that its site shows a later report.
ALTER TABLE reports ADD COLUMN replaced INTEGER NOT NULL DEFAULT 0;
-- Whether it belongs to a team that this phone has left.
ALTER TABLE reports ADD COLUMN left_behind INTEGER NOT NULL DEFAULT 0;
-- Whether its line is still as an older app made it. Opening the database makes it again.
ALTER TABLE reports ADD COLUMN stale INTEGER NOT NULL DEFAULT 0;
UPDATE reports SET stale = 1;
CREATE INDEX reports_by_address ON reports (address) WHERE address IS NOT NULL;
CREATE INDEX reports_to_look_at ON reports (incident) WHERE needs_look = 1;
CREATE INDEX stale_reports ON reports (incident) WHERE stale = 1;

-- The log's last position when it came, its address as in `reports`, and the JSON of the report that
-- it asks to have checked.
ALTER TABLE assignments ADD COLUMN came_after INTEGER NOT NULL DEFAULT 0;
ALTER TABLE assignments ADD COLUMN address TEXT;
ALTER TABLE assignments ADD COLUMN to_check TEXT;
UPDATE assignments SET came_after = (SELECT COALESCE(MAX(position), 0) FROM revisions);
UPDATE incidents SET assignments_version = '';
