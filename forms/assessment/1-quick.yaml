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
    guidance_hint:
      English (en): |-
        Affected also: water only in a crawlspace or an unfinished basement.
        Major also: lower water that stood long, was contaminated or ruined basement equipment; a mobile home off its piers, or with heavy roof damage.
        Destroyed also: two or more structural parts have failed, or it is in imminent danger, as from a landslide.
      Español (es): |-
        También es Afectado: agua solo bajo la casa o en un sótano sin terminar.
        También es Daño mayor: agua más baja que duró mucho, estaba contaminada o arruinó equipos del sótano; una casa móvil fuera de sus pilares, o con el techo muy dañado.
        También es Destruido: fallaron dos o más partes de la estructura, o está en peligro inminente, como por un deslizamiento.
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
        English (en): Cosmetic, or water only under the floor
        Español (es): Superficial, o agua solo bajo el piso
    - name: minor
      label: { English (en): Minor, Español (es): Daño menor }
      symbol: yellow
      hint:
        English (en): "Not structural, or water below the outlets. Mobile home: only in the floor"
        Español (es): "No estructural, o agua bajo los enchufes. Casa móvil: solo en el piso"
    - name: major
      label: { English (en): Major, Español (es): Daño mayor }
      symbol: red
      hint:
        English (en): "Structural, or water up to the outlets. Mobile home: any in the rooms"
        Español (es): "Estructural, o agua hasta los enchufes. Casa móvil: agua en los cuartos"
    - name: destroyed
      label: { English (en): Destroyed, Español (es): Destruido }
      symbol: red
      hint:
        English (en): "Collapsed, or water to the ceiling. Mobile home: frame bent"
        Español (es): "Derrumbado, o agua hasta el techo. Casa móvil: chasis doblado"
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
