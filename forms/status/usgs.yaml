# `sizeup import` fills this from the USGS's own GeoJSON.

id: usgs
title: { English (en): Earthquake, Español (es): Terremoto }
description:
  English (en): One event, as the USGS gives it
  Español (es): Un sismo, según lo informa el USGS
audience: []
languages: [English (en), Español (es)]
report_name: normalize-space(concat('M', ${magnitude}, ' ', ${name}))

questions:
  - name: event
    type: text
    label: { English (en): The USGS's id for it, Español (es): Su identificador del USGS }

  - name: name
    type: text
    label: { English (en): "Where was it?", Español (es): "¿Dónde fue?" }

  - name: magnitude
    type: decimal
    label: { English (en): Magnitude, Español (es): Magnitud }

  - name: depth_km
    type: decimal
    label: { English (en): Depth in kilometres, Español (es): Profundidad en kilómetros }

  - name: time
    type: dateTime
    label: { English (en): "When did it strike?", Español (es): "¿Cuándo ocurrió?" }

  - name: maximum_mmi
    type: decimal
    label: { English (en): Strongest shaking (MMI), Español (es): Intensidad máxima (MMI) }

  - name: alert_level
    type: select_one
    list: alerts
    label: { English (en): PAGER alert, Español (es): Nivel de alerta PAGER }

lists:
  alerts:
    - { name: green, label: { English (en): Green, Español (es): Verde }, symbol: green }
    - { name: yellow, label: { English (en): Yellow, Español (es): Amarillo }, symbol: yellow }
    - { name: orange, label: { English (en): Orange, Español (es): Anaranjado }, symbol: yellow }
    - { name: red, label: { English (en): Red, Español (es): Rojo }, symbol: red }
    - { name: pending, label: { English (en): Pending, Español (es): Pendiente }, symbol: unknown }

feeds:
  - collection: usgs
    status: if(${alert_level} = 'orange', 'yellow', if(${alert_level} = 'pending', '', ${alert_level}))
    attributes:
      magnitude: ${magnitude}
      alert_level: ${alert_level}
      time: ${time}
      maximum_mmi: ${maximum_mmi}
