id: quick
title: { English (en): Quick damage report, Español (es): Reporte rápido de daños }
description:
  English (en): One building, in under a minute
  Español (es): Un edificio, en menos de un minuto
open_to_public: true
languages: [English (en), Español (es)]
report_name: coalesce(${address}, ${structure})

questions:
  - name: damage
    type: select_one
    list: levels
    label: { English (en): "How bad is the damage?", Español (es): "¿Qué tan grave es el daño?" }
    required: true

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }
    appearance: same-street

  - name: structure
    type: text
    label: { English (en): Kind of building, Español (es): Tipo de edificio }
    hint:
      English (en): House, apartments, mobile home, shop…
      Español (es): Casa, apartamentos, casa móvil, tienda…
    carry_over: .

  - name: loss
    type: decimal
    label: { English (en): Estimated loss in dollars, Español (es): Pérdida estimada en dólares }
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message:
      English (en): Enter an amount from 0 to 10 billion.
      Español (es): Escriba una cantidad entre 0 y 10 mil millones.

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

  - name: contact
    type: text
    label: { English (en): Contact name and phone, Español (es): Nombre y teléfono de contacto }
    private: true

lists:
  levels:
    - { name: none, label: { English (en): No damage, Español (es): Sin daños }, symbol: green }
    - name: affected
      label: { English (en): Affected, Español (es): Afectado }
      symbol: yellow
      hint:
        English (en): Cosmetic damage, or water only under the floor or in an unfinished basement
        Español (es): Daños superficiales, o agua solo debajo del piso o en un sótano sin terminar
    - name: minor
      label: { English (en): Minor, Español (es): Daño menor }
      symbol: yellow
      hint:
        English (en): "Needs repair, but the structure is sound, or water below the outlets. Mobile home: water in the floor system only"
        Español (es): "Necesita reparación, pero la estructura está firme, o agua por debajo de los enchufes. Casa móvil: agua solo en la estructura del piso"
    - name: major
      label: { English (en): Major, Español (es): Daño mayor }
      symbol: red
      hint:
        English (en): "Structural damage, or water up to the outlets (lower if long-lasting, contaminated or it ruined basement equipment). Mobile home: any water in the rooms, off its piers, or heavy roof damage"
        Español (es): "Daño estructural, o agua hasta los enchufes (menos si duró mucho, estaba contaminada o arruinó equipos del sótano). Casa móvil: agua en las habitaciones, fuera de sus pilares o techo muy dañado"
    - name: destroyed
      label: { English (en): Destroyed, Español (es): Destruido }
      symbol: red
      hint:
        English (en): "Two or more structural parts failed, water up to the ceiling, or in imminent danger. Mobile home: frame bent"
        Español (es): "Fallaron dos o más partes de la estructura, agua hasta el techo, o en peligro inminente. Casa móvil: chasis doblado"
    - name: inaccessible
      label: { English (en): Inaccessible, Español (es): Inaccesible }
      symbol: unknown
      hint:
        English (en): You cannot get close enough to see
        Español (es): No puede acercarse lo suficiente para ver

feeds:
  - collection: damage
    damage: ${damage}
    loss: ${loss}
    attributes:
      structure: ${structure}
      address: ${address}
      notes: ${notes}
