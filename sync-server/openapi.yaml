openapi: 3.0.3
info:
  title: Sizeup
  version: "1"
  description: Routes and members may be added, and are never renamed or removed.
security:
  - token: []

paths:
  /healthz:
    get:
      summary: Whether the server can store reports
      security: []
      responses:
        "200": { description: Ready }
        default: { $ref: "#/components/responses/Error" }

  /metrics:
    get:
      summary: Counts for Prometheus; needs an admin's token
      responses:
        "200": { description: OpenMetrics text }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/openapi.json:
    get:
      summary: This document
      security: []
      responses:
        "200": { description: OpenAPI 3.0 }

  /api/v1/join:
    post:
      summary: Trade a join link's code for a device's own token
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [code]
              properties:
                code: { type: string, description: "What follows `#join=` in the link" }
                device: { type: string, minLength: 32, description: A secret by which the device is known if it joins again }
      responses:
        "200":
          description: The token, and all that is needed to work offline
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Briefing"
                  - { type: object, properties: { token: { type: string } } }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/forms:
    parameters: &incident
      - $ref: "#/components/parameters/slug"
      - $ref: "#/components/parameters/mark"
    get:
      summary: The incident, and the newest version of each form that the caller is offered
      parameters:
        - name: known
          in: query
          description: The starts of versions whose definitions may be left out, with commas between
          schema: { type: string }
      responses:
        "200":
          description: The briefing
          content: { application/json: { schema: { $ref: "#/components/schemas/Briefing" } } }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/sync:
    parameters: *incident
    post:
      summary: Store a batch of revisions, which may be gzipped
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [revisions]
              properties:
                revisions: { type: array, items: { $ref: "#/components/schemas/Revision" } }
                sent_at: { type: string, format: date-time, description: The sender's clock }
                relayed: { type: array, items: { type: string, format: uuid }, description: Revisions that someone else made }
      responses:
        "200":
          description: A receipt for each revision, in order, once all is on disk
          content:
            application/json:
              schema:
                type: object
                properties:
                  mark: { type: string }
                  results:
                    type: array
                    items:
                      type: object
                      properties:
                        id: { type: string, nullable: true }
                        status: { type: string, enum: [accepted, duplicate, held, rejected] }
                        reason: { type: string }
                  causes:
                    type: object
                    description: Why each rejected revision was rejected, by its id
                    additionalProperties: { $ref: "#/components/schemas/Message" }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/addresses:
    parameters: *incident
    get:
      summary: Up to five addresses of the incident's buildings that match the start of one
      parameters:
        - { name: q, in: query, description: A house number and at least three characters of the street, schema: { type: string, maxLength: 200 } }
      responses:
        "200":
          description: The addresses, each written so that a report with it is linked to its building
          content:
            application/json:
              schema:
                type: object
                properties:
                  addresses: { type: array, maxItems: 5, items: { type: string } }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/changes:
    parameters: *incident
    get:
      summary: Reports that have changed, each as it now stands
      parameters:
        - { name: after, in: query, description: The last cursor; none for the start, schema: { type: string } }
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 500, default: 500 } }
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                properties:
                  changes: { type: array, items: { $ref: "#/components/schemas/Report" } }
                  cursor: { type: string }
                  more: { type: boolean }
                  replaced:
                    type: array
                    items: { type: string, format: uuid }
                    description: For assessors, the page's reports whose site now shows a later one
                  mark: { type: string }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/reports/{report}:
    parameters: *incident
    get:
      summary: One report, with its history for those who own it
      parameters:
        - { name: report, in: path, required: true, schema: { type: string, format: uuid } }
      responses:
        "200":
          description: The report
          content: { application/json: { schema: { $ref: "#/components/schemas/Report" } } }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/progress:
    parameters: *incident
    get:
      summary: Buildings assessed, in all and by area and team
      parameters:
        - $ref: "#/components/parameters/review"
        - { name: streets, in: query, description: With true it has streets too, schema: { type: boolean } }
      responses:
        "200":
          description: The figures
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Progress"
                  - type: object
                    properties:
                      no_area: { $ref: "#/components/schemas/Progress" }
                      areas: { type: array, description: Each also has its name and team, items: { $ref: "#/components/schemas/Progress" } }
                      teams: { type: array, description: Each also has its team, items: { $ref: "#/components/schemas/Progress" } }
                      streets: { type: array, description: Each also has its name and town, items: { $ref: "#/components/schemas/Progress" } }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/incidents/{slug}/summary:
    parameters: *incident
    get:
      summary: Damage and loss, in all and by county
      parameters:
        - $ref: "#/components/parameters/review"
      responses:
        "200":
          description: The totals
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Totals"
                  - type: object
                    properties:
                      exercise: { type: boolean }
                      no_county: { $ref: "#/components/schemas/Totals" }
                      counties:
                        type: array
                        items:
                          allOf:
                            - $ref: "#/components/schemas/Totals"
                            - type: object
                              properties: { fips: { type: string }, county: { type: string }, state: { type: string } }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/export/{file}:
    parameters: *incident
    get:
      summary: A whole collection, as geojson, csv, xlsx, kml, gpkg, atom or zip
      parameters:
        - { name: file, in: path, required: true, example: damage.geojson, schema: { type: string } }
        - { name: repeat, in: query, description: A repeat's own table as CSV, schema: { type: string } }
        - { name: live, in: query, description: KML that only links to the layer and refreshes, schema: { type: boolean } }
        - $ref: "#/components/parameters/review"
      responses:
        "200":
          description: The file
        "304": { description: It has not changed since the ETag that was sent }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}:
    parameters:
      - $ref: "#/components/parameters/slug"
    get:
      summary: The landing page of OGC API - Features
      responses: &document
        "200": { description: The document }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/conformance:
    parameters:
      - $ref: "#/components/parameters/slug"
    get:
      summary: The OGC conformance classes
      responses: *document

  /api/v1/incidents/{slug}/api:
    parameters:
      - $ref: "#/components/parameters/slug"
    get:
      summary: The OGC API's own OpenAPI document, with each collection's filters
      responses: *document

  /api/v1/incidents/{slug}/collections:
    parameters:
      - $ref: "#/components/parameters/slug"
    get:
      summary: The collections
      responses: *document

  /api/v1/incidents/{slug}/collections/{collection}:
    parameters:
      - $ref: "#/components/parameters/slug"
      - { name: collection, in: path, required: true, schema: { type: string } }
    get:
      summary: One collection
      responses: *document

  /api/v1/incidents/{slug}/collections/{collection}/schema:
    parameters:
      - $ref: "#/components/parameters/slug"
      - { name: collection, in: path, required: true, schema: { type: string } }
    get:
      summary: The types of a collection's properties
      responses: *document

  /api/v1/incidents/{slug}/collections/{collection}/items:
    parameters:
      - $ref: "#/components/parameters/slug"
      - { name: collection, in: path, required: true, schema: { type: string } }
    get:
      summary: A page of features
      responses: *document

  /api/v1/incidents/{slug}/collections/{collection}/items/{feature}:
    parameters:
      - $ref: "#/components/parameters/slug"
      - { name: collection, in: path, required: true, schema: { type: string } }
      - { name: feature, in: path, required: true, schema: { type: string } }
    get:
      summary: One feature
      responses: *document

  /api/v1/incidents/{slug}/public/{file}:
    parameters:
      - $ref: "#/components/parameters/slug"
      - { name: file, in: path, required: true, schema: { type: string } }
    get:
      summary: counties.geojson or counties.csv, if the incident has made its totals public
      security: []
      responses: *document

  /api/v1/incidents/{slug}/bundles:
    parameters: *incident
    post:
      summary: Take in a phone's signed bundle, or text that holds radio parts
      parameters:
        - { name: photos, in: query, schema: { enum: [later] }, description: The body is a head alone; its photos follow as uploads }
      requestBody: { required: true, content: { application/octet-stream: {} } }
      responses:
        "200": { description: '`{"results", "photos", "problems", "mark"}`; `results` are as from sync' }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/hub:
    parameters: *incident
    post:
      summary: Take what another server forwards; only the token of a hub link may
      requestBody: { required: true, content: { application/json: {} } }
      responses:
        "200": { description: '`{"needs_forms", "refusals", "mark"}`' }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/edxl:
    parameters: *incident
    post:
      summary: Archive and route an EDXL-DE 1.0, CAP 1.1 or CAP 1.2 message
      requestBody: { required: true, content: { application/xml: {} } }
      responses:
        "200": { description: '`{"number", "status", "roles", "warnings"}`; `status` is `accepted` or `duplicate`' }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/edxl/messages/{number}:
    parameters:
      - { name: slug, in: path, required: true, schema: { type: string } }
      - { name: number, in: path, required: true, schema: { type: integer } }
    get:
      summary: An archived message
      responses:
        "200": { description: 'Its XML, in UTF-8' }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/edxl/roles/{role}:
    parameters:
      - { name: slug, in: path, required: true, schema: { type: string } }
      - { name: role, in: path, required: true, schema: { type: string }, example: incident-commander }
    get:
      summary: One role's EDXL-DE envelopes, oldest first
      parameters:
        - { name: after, in: query, schema: { type: string }, description: A cursor from a link; or `now` }
      responses:
        "200": { description: 'Atom, whose one link leads on' }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/edxl/have.xml:
    parameters: *incident
    get:
      summary: Every hospital
      responses:
        "200": { description: 'EDXL-HAVE 1.0' }
        "204": { description: No hospital has reported }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/edxl/cap.atom:
    parameters: *incident
    get:
      summary: Every evacuation order
      responses:
        "200": { description: 'Atom, with a CAP 1.2 alert in each entry' }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/audit:
    parameters: *incident
    get:
      summary: Who changed access to this incident; up to 1,000 entries, oldest first
      parameters:
        - { name: after, in: query, description: The last id seen, schema: { type: integer } }
      responses:
        "200":
          description: "`entries`, each with `id`, `at`, `incident`, `who`, `action` and `detail`"
          content: { application/json: { schema: { type: object } } }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/basemaps/{basemap}/{part}:
    parameters:
      - $ref: "#/components/parameters/slug"
      - $ref: "#/components/parameters/mark"
      - { name: basemap, in: path, required: true, description: Its id in the briefing, schema: { type: string } }
      - { name: part, in: path, required: true, description: From 0, schema: { type: integer } }
    get:
      summary: 256 kB of the incident's PMTiles file
      responses:
        "200": { description: The bytes }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/pack:
    parameters:
      - $ref: "#/components/parameters/slug"
      - $ref: "#/components/parameters/mark"
    get:
      summary: The manifest of the buildings that the caller's team works with
      responses:
        "200": { description: "`version`, `chunks`, `areas`, `bounds`, `too_many` and `has_owners`" }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/pack/{chunk}:
    parameters:
      - $ref: "#/components/parameters/slug"
      - $ref: "#/components/parameters/mark"
      - { name: chunk, in: path, required: true, description: Its name in the manifest, schema: { type: string } }
    get:
      summary: Up to 1,000 buildings of the pack
      responses:
        "200": { description: "Raw DEFLATE of a JSON object, with an array for each member of a building" }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/visits:
    parameters:
      - $ref: "#/components/parameters/slug"
      - $ref: "#/components/parameters/mark"
      - { name: after, in: query, description: The last reply's cursor, schema: { type: string } }
      - { name: limit, in: query, schema: { type: integer, minimum: 1 } }
    get:
      summary: What has changed in who has assessed the pack's buildings
      responses:
        "200": { description: "`visits`, `gone`, `restart`, `cursor` and `more`" }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/tiles/{z}/{x}/{y}:
    parameters:
      - $ref: "#/components/parameters/slug"
      - { name: z, in: path, required: true, schema: { type: integer, minimum: 0, maximum: 22 } }
      - { name: x, in: path, required: true, schema: { type: integer } }
      - { name: y, in: path, required: true, description: It may end in .mvt or .pbf, schema: { type: string } }
      - { name: layers, in: query, description: "`buildings`, `sites`, or both with a comma between", schema: { type: string } }
      - $ref: "#/components/parameters/review"
    get:
      summary: A vector tile of sites, from zoom 8, and buildings, from zoom 12
      responses:
        "200":
          description: A Mapbox vector tile, which has no bytes if there is nothing to draw
          content: { application/vnd.mapbox-vector-tile: {} }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/photos/{photo}:
    parameters: &photo
      - $ref: "#/components/parameters/slug"
      - $ref: "#/components/parameters/mark"
      - { name: photo, in: path, required: true, description: Its SHA-256 in hex, schema: { type: string } }
    put:
      summary: Store a whole photo, or a recording or document that a report names
      requestBody: &bytes
        content: { application/octet-stream: { schema: { type: string, format: binary } } }
      responses: &photoReceipt
        "200":
          description: How far the photo has got
          content:
            application/json:
              schema:
                type: object
                properties:
                  id: { type: string }
                  complete: { type: boolean }
                  received: { type: integer, description: "If not complete, the offset at which to go on" }
                  mark: { type: string }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: Store a piece of a photo; with no body, ask how far it has got
      parameters:
        - { name: offset, in: query, schema: { type: integer, default: 0 } }
        - { name: size, in: query, description: Of the whole photo, schema: { type: integer, default: 0 } }
      requestBody: *bytes
      responses: *photoReceipt
    get:
      summary: The photo as it was sent
      responses:
        "200": { description: "JPEG, PNG, WebP or HEIC" }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/incidents/{slug}/photos/{photo}/thumbnail:
    parameters: *photo
    get:
      summary: The photo, upright and at most 320 pixels long
      responses:
        "200": { description: JPEG }
        default: { $ref: "#/components/responses/Error" }

components:
  securitySchemes:
    token: { type: http, scheme: bearer }

  parameters:
    slug: { name: slug, in: path, required: true, schema: { type: string } }
    mark:
      name: Sizeup-Mark
      in: header
      description: The last `mark` received. The answer is 409 if a restore has undone it.
      schema: { type: string }
    review:
      name: review
      in: query
      schema: { type: string, enum: [verified, all], default: verified }

  responses:
    Error:
      description: A refusal or a failure
      content:
        application/json:
          schema:
            type: object
            properties:
              error:
                type: object
                properties:
                  code: { type: string }
                  message: { type: string }
                  retry: { type: boolean }
                  cause: { $ref: "#/components/schemas/Message" }

  schemas:
    Message:
      type: object
      description: A sentence as a code and values, which a client can put into its own language
      properties:
        code: { type: string }
        values: { type: array, items: { type: string } }
        text: { type: string, description: The whole sentence in English }
    Briefing:
      type: object
      properties:
        incident:
          type: object
          properties: { slug: { type: string }, name: { type: string }, exercise: { type: boolean } }
        role: { type: string, enum: [admin, eoc, assessor, partner, public] }
        team: { type: string }
        forms:
          type: array
          items: { type: object, properties: { version: { type: string }, definition: { type: object, nullable: true } } }
        assignments:
          type: object
          description: "`version`, and unless that was known, `open`: each site's id, name, note, at and report"
        map: { type: object, description: "`basemap` (id, bytes) and `tiles` (url, credit); either may be null. A url with `{z}` is of raster tiles, and any other is a TileJSON of vector tiles" }
        area: { type: array, items: { type: number }, description: "Roughly where the incident is: west, south, east, north" }
        first_answers: { type: object, description: "By form, its `last-saved` answers until the phone has saved its own" }
        next: { type: array, items: { type: string }, description: "The incidents that a standing team's phone may join, by the code `follow:SLUG` and its `device`" }
        takes_names: { type: boolean, description: Whether a revision may have `by` }
        checks:
          type: object
          description: "By assignment, the report to check: its `form`, `answers`, `attributes` and `geometry`, with nothing private"
    Revision:
      type: object
      required: [id, report, form, observed_at]
      properties:
        id: { type: string, format: uuid }
        report: { type: string, format: uuid }
        parents: { type: array, items: { type: string, format: uuid } }
        form: { type: string }
        form_version: { type: string, description: Defaults to the newest }
        observed_at: { type: string, format: date-time }
        saved_at: { type: string, format: date-time }
        geometry: { type: object, nullable: true, description: GeoJSON }
        occasion:
          type: object
          description: In a first revision, the assignment that it closes and the report that it revisits
          properties: { assignment: { type: string, format: uuid }, revisits: { type: string, format: uuid } }
        fix: { type: object, properties: { method: { type: string }, accuracy: { type: number } } }
        answers: { type: object }
        withdrawn: { type: boolean }
        exercise: { type: boolean, description: No real incident takes it }
        omitted: { type: array, items: { type: string }, description: The answers that this copy lacks }
        by: { type: string, description: Who held the phone }
        building: { type: string, nullable: true, description: "An id from the inventory, with which no geometry is needed" }
        windshield: { type: boolean, description: Any other assessment of its building outranks it }
        absent: { type: boolean, description: "With damage none, its building is not there" }
        unsettled:
          type: array
          items: { type: object }
          description: Those of the report's `conflicts` that this edit leaves standing
    Report:
      type: object
      properties:
        report: { type: string, format: uuid }
        withdrawn: { type: boolean }
        conflict: { type: boolean }
        review: { type: string }
        held: { type: string, description: Why it waits for the EOC }
        features: { type: object, description: "For those who do not own it: GeoJSON features by collection" }
        conflicts:
          type: array
          items:
            type: object
            properties:
              field: { description: '`"observed_at"`, `"place"` or `{"answer": NAME}`' }
              revisions: { type: array, items: { type: string }, description: The first holds the value shown }
        revisions:
          type: array
          items:
            type: object
            properties:
              revision: { $ref: "#/components/schemas/Revision" }
              author: { type: string }
              source: { type: string }
              team: { type: string, nullable: true }
              received_at: { type: string, format: date-time }
              relayed: { type: boolean }
    Progress:
      type: object
      properties:
        buildings: { type: integer }
        assessed: { type: integer }
        missing: { type: integer, description: Those not assessed where a team found nothing }
        per_hour: { type: integer, nullable: true, description: Over the last two hours }
        finish_at: { type: string, format: date-time, nullable: true }
    Totals:
      type: object
      properties:
        damage: { type: object, additionalProperties: { type: integer } }
        loss: { type: number, description: "The amounts that were given, in dollars" }
        loss_sites: { type: integer, description: How many of the sites give a loss }
        estimated_loss: { type: number, description: That plus the estimates from value }
        estimated_sites: { type: integer, description: How many of the sites were estimated }
        unvalued_sites: { type: integer, description: How many have neither an amount nor an estimate }
