id: widgets
title: Every widget
languages: [English (en), العربية (ar)]

questions:
  - { name: began, type: start }
  - name: intro
    type: note
    label: { English (en): Walk round the **whole** site., العربية (ar): تجول حول الموقع بأكمله. }
  - name: depth
    type: decimal
    label: { English (en): Depth in metres, العربية (ar): العمق بالأمتار }
    guidance_hint: Measure at the front door.
  - {
      name: feet,
      type: decimal,
      label: In feet,
      read_only: true,
      calculation: "round(${depth} * 3.28, 1)",
    }
  - { name: stars, type: range, label: Urgency, parameters: { end: "5" } }
  - { name: percent, type: range, label: Percent wet, parameters: { start: "0", end: "100" } }
  - { name: day, type: date, label: Day }
  - { name: built, type: date, label: Year built, appearance: year }
  - { name: hour, type: time, label: Hour }
  - { name: crest, type: dateTime, label: Crest }
  - name: need
    type: select_one
    list: needs
    label: { English (en): Greatest need, العربية (ar): الحاجة الأهم }
  - { name: menu, type: select_one, list: needs, label: Next need, appearance: minimal }
  - { name: found, type: select_multiple, list: needs, label: Found, appearance: autocomplete }
  - { name: order, type: rank, list: needs, label: Order }
  - { name: read, type: acknowledge, label: I have read this }
  - { name: tag, type: barcode, label: Asset tag }
  - { name: site, type: geopoint, label: Site }
  - { name: route, type: geotrace, label: Route }
  - { name: lot, type: geoshape, label: Lot }
  - { name: signature, type: image, label: Signature, appearance: signature }
  - { name: sound, type: audio, label: Sound }
  - { name: clip, type: video, label: Clip }
  - { name: plan, type: file, label: Plan }
  - name: room
    type: repeat
    label: Room
    questions:
      - { name: use, type: text, label: Use, required: true }
      - { name: photos, type: image, label: "Photos of the ${use}" }

lists:
  needs:
    - { name: water, label: { English (en): Water, العربية (ar): ماء } }
    - { name: food, label: { English (en): Food, العربية (ar): طعام } }
    - { name: fuel, label: { English (en): Fuel, العربية (ar): وقود } }
