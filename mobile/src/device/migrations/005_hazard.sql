-- JSON: by form, what its carried-over questions start with, such as the cause.
ALTER TABLE incidents ADD COLUMN first_answers TEXT NOT NULL DEFAULT '{}';
