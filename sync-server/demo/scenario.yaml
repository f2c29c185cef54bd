# A made-up magnitude 7.6 earthquake near Marked Tree, Arkansas. The towns are real; nothing else is.
name: New Madrid earthquake (made up)
zone: America/Chicago
epicentre: { lat: 35.585, lon: -90.358 }
note: Made up for the demo
teams: [Made-up team North, Made-up team South, Made-up team River]
towns:
  - { name: Marked Tree, lat: 35.5329, lon: -90.4207 }
  - { name: Trumann, lat: 35.6737, lon: -90.5073 }
  - { name: Jonesboro, lat: 35.8423, lon: -90.7043 }
  - { name: Osceola, lat: 35.7051, lon: -89.9795 }
  - { name: Blytheville, lat: 35.9273, lon: -89.9190 }
  - { name: West Memphis, lat: 35.1465, lon: -90.1845 }
  - { name: Memphis, lat: 35.1400, lon: -89.9900 }
  - { name: Caruthersville, lat: 36.1800, lon: -89.6700 }
  - { name: Dyersburg, lat: 36.0345, lon: -89.3856 }
# The form for buildings, and its answers from the worst to the least. `#` is a house number.
building:
  form: quick
  answers:
    - { damage: destroyed, loss: 180000, structure: House, address: "# Example Street" }
    - { damage: major, loss: 70000, structure: Shop, address: "# Sample Avenue" }
    - { damage: minor, loss: 12000, structure: House, address: "# Example Street" }
    - { damage: affected, loss: 1500, structure: Mobile home, address: "# Practice Lane" }
    - { damage: none, structure: House, address: "# Sample Avenue" }
public:
  form: public
  answers:
    - { here: "yes", building: single, seen: fallen, water: none, address: "# Example Court" }
    - { here: "yes", building: multi, seen: broken, water: none, address: "# Practice Lane" }
    - { here: "yes", building: single, seen: small, water: none, address: "# Example Court" }
# Each town gets one of each. `@` is the town's name.
statuses:
  - form: shelter
    answers:
      - { name: Example shelter of @, open: "yes", capacity: 200, occupancy: 230 }
      - { name: Example shelter of @, open: "yes", capacity: 300, occupancy: 190 }
      - { name: Example shelter of @, open: "yes", capacity: 250, occupancy: 40 }
  - form: hospital
    answers:
      - { name: Example hospital of @, operating: "no" }
      - { name: Example hospital of @, operating: "yes", capacity: 120, occupancy: 131 }
      - { name: Example hospital of @, operating: "yes", capacity: 180, occupancy: 95 }
  - form: electricity
    answers:
      - { provider: Example power of @, condition: red }
      - { provider: Example power of @, condition: yellow }
      - { provider: Example power of @, condition: green }
  - form: road
    answers:
      - { road: Example Road in @, condition: red, type: bridge }
      - { road: Example Road in @, condition: yellow, type: debris }
      - { road: Example Road in @, condition: green }
