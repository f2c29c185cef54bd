# Who gets what, until an incident's staff change it. The roles are those of the Incident Command System.
sender: eoc@sizeup.invalid
sender_role: Situation Unit Leader
role_list: urn:sizeup:ics-roles
keyword_list: urn:sizeup:eeis
roles: [Incident Commander, Operations Section Chief, Planning Section Chief, Logistics Section Chief, Finance Section Chief, Public Information Officer]
terms: {}
rules:
  - { role: Incident Commander, severity: red }
  - { role: Planning Section Chief, severity: any }
  - { role: Operations Section Chief, severity: yellow }
  - { role: Logistics Section Chief, collection: shelters, severity: any }
  - { role: Logistics Section Chief, collection: pods, severity: any }
  - { role: Logistics Section Chief, collection: staging-areas, severity: any }
  - { role: Logistics Section Chief, collection: fuel, severity: any }
  - { role: Logistics Section Chief, collection: roads, severity: any }
  - { role: Finance Section Chief, collection: damage, severity: any }
  - { role: Public Information Officer, collection: evacuation, severity: any }
  - { role: Public Information Officer, collection: alerts, severity: any }
