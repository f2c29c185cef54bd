# `sizeup import` fills this from the USGS's own GeoJSON.

id: usgs
title: Earthquake
description: One event, as the USGS gives it
audience: []
report_name: normalize-space(concat('M', ${magnitude}, ' ', ${name}))

questions:
  - { name: event, type: text, label: The USGS's id for it }
  - { name: name, type: text, label: "Where was it?" }
  - { name: magnitude, type: decimal, label: Magnitude }
  - { name: depth_km, type: decimal, label: Depth in kilometres }
  - { name: time, type: dateTime, label: "When did it strike?" }
  - { name: maximum_mmi, type: decimal, label: Strongest shaking (MMI) }
  - { name: alert_level, type: select_one, list: alerts, label: PAGER alert }

lists:
  alerts:
    - { name: green, label: Green, symbol: green }
    - { name: yellow, label: Yellow, symbol: yellow }
    - { name: orange, label: Orange, symbol: yellow }
    - { name: red, label: Red, symbol: red }
    - { name: pending, label: Pending, symbol: unknown }

feeds:
  - collection: usgs
    status: if(${alert_level} = 'orange', 'yellow', if(${alert_level} = 'pending', '', ${alert_level}))
    attributes:
      magnitude: ${magnitude}
      alert_level: ${alert_level}
      time: ${time}
      maximum_mmi: ${maximum_mmi}
