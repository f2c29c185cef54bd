-- Who a phone says holds it.
ALTER TABLE actors ADD COLUMN holder TEXT;

-- The building that an assignment's name is the address of, as `reports.identity` starts.
ALTER TABLE assignments ADD COLUMN identity TEXT;

-- The teams that a phone has left by joining another. What it saved before then is still theirs.
CREATE TABLE former_teams (
    actor BIGINT NOT NULL REFERENCES actors,
    team TEXT NOT NULL,
    left_at BIGINT NOT NULL,
    PRIMARY KEY (actor, team)
);

-- Reports that an older Sizeup derived by other rules. Opening the server derives them again.
CREATE TABLE stale_reports (report BIGINT PRIMARY KEY);

-- Photos now merge as a set, and a withdrawal that an edit overruled is now a conflict.
INSERT INTO stale_reports (report)
SELECT number FROM reports r WHERE conflict = 1 OR (withdrawn = 0 AND EXISTS (
    SELECT 1 FROM revisions v
    WHERE v.incident = r.incident AND v.report = r.id AND v.position > r.number
    AND v.body LIKE '%"withdrawn":true%'
));

-- The Spanish words for a unit are now read in an address.
INSERT INTO stale_reports (report)
SELECT DISTINCT report FROM features
WHERE LOWER(properties || private_properties) LIKE '%lote%' OR LOWER(properties || private_properties) LIKE '%pto%'
    OR LOWER(properties || private_properties) LIKE '%partamento%' OR LOWER(properties || private_properties) LIKE '%unidad%'
ON CONFLICT DO NOTHING;

-- The EOC's map draws the largest lines and areas in view.
CREATE INDEX reports_by_size ON reports (incident, (east - west + north - south), west, south, east, north)
    WHERE west IS NOT NULL;
