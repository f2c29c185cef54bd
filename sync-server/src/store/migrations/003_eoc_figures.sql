-- Whether only staff may read the comment.
ALTER TABLE postings ADD COLUMN staff_only BIGINT NOT NULL DEFAULT 0;

-- At a hub: the revision's own form version with more of its questions private, because the server
-- that forwarded it has made them so.
ALTER TABLE revisions ADD COLUMN stricter_version TEXT;

-- For such a stricter version, the publication that it is a copy of. It counts as just before that one.
ALTER TABLE publications ADD COLUMN copy_of BIGINT;

-- A subscription ends with its account's access.
UPDATE subscriptions SET ended = 1 WHERE NOT EXISTS (
    SELECT 1 FROM actors a WHERE a.id = subscriptions.account AND a.revoked = 0 AND (
        a.role = 'admin' OR EXISTS (
            SELECT 1 FROM memberships m WHERE m.actor = a.id AND m.incident = subscriptions.incident
        )
    )
);

-- The part of a facility that it is about, such as a road's mile marker, spelled one way.
ALTER TABLE reports ADD COLUMN part TEXT;

-- All that a search can find it by, spelled one way, with a space around each word.
ALTER TABLE reports ADD COLUMN words TEXT NOT NULL DEFAULT '';

-- A feature that stands for its site holds what the site shows. Where that is not what its own
-- report says, these keep the report's own. Otherwise they are null.
ALTER TABLE features ADD COLUMN own_status TEXT;
ALTER TABLE features ADD COLUMN own_loss_cents BIGINT;
ALTER TABLE features ADD COLUMN own_properties TEXT;
ALTER TABLE features ADD COLUMN own_private_properties TEXT;

INSERT INTO stale_reports (report) SELECT number FROM reports WHERE number > 0 ON CONFLICT DO NOTHING;

-- How many of the sites give a loss. The server sums everything again by itself.
ALTER TABLE totals ADD COLUMN loss_sites BIGINT NOT NULL DEFAULT 0;
DELETE FROM totals;
DELETE FROM spots;
DELETE FROM folds;

-- The sites as a situation report found them, for the next to be compared with. Only those of the
-- draft and of the last one issued are kept.
CREATE TABLE sitrep_sites (
    incident BIGINT NOT NULL REFERENCES incidents,
    number BIGINT NOT NULL,
    collection TEXT NOT NULL,
    site BIGINT NOT NULL,
    -- Its level of damage, or else its status.
    rating TEXT NOT NULL,
    -- A hash of its county, loss and attributes.
    details BIGINT NOT NULL,
    PRIMARY KEY (incident, number, collection, site)
);
