# The levels in the lists `water` and `harm` follow a restatement of FEMA's Preliminary Damage
# Assessment Guide of July 2025. An agency should check them against the current edition. Older
# editions divide Minor from Major at 18 inches of water, which is why inches are recorded too.
# That a home in imminent danger is Destroyed comes from a restatement of the 2020 edition.

id: residential
title: { English (en): Home (FEMA levels), Español (es): Vivienda (niveles de FEMA) }
description:
  English (en): One dwelling, for Individual Assistance
  Español (es): Una vivienda, para Asistencia Individual
languages: [English (en), Español (es)]
report_name: normalize-space(concat(${address}, ' ', ${unit}))

questions:
  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }
    appearance: same-street
    required: true

  - name: unit
    type: text
    label: { English (en): Apartment or lot number, Español (es): Número de apartamento o lote }

  - name: dwelling
    type: select_one
    list: dwelling
    label: { English (en): "What kind of home is it?", Español (es): "¿Qué tipo de vivienda es?" }
    required: true

  - name: units
    type: integer
    label:
      English (en): How many homes in it have this damage?
      Español (es): ¿Cuántas viviendas del edificio tienen este daño?
    relevant: ${dwelling} = 'multi'
    required: true
    constraint: . > 0
    constraint_message: { English (en): Enter 1 or more., Español (es): Escriba 1 o más. }

  - name: built
    type: calculate
    calculation: if(${dwelling} = 'manufactured', 'factory', 'site')

  - name: cause
    type: select_one
    list: cause
    label: { English (en): "What caused the damage?", Español (es): "¿Qué causó el daño?" }
    required: true
    default: ${last-saved#cause}

  - name: accessible
    type: select_one
    list: yes_no
    label:
      English (en): Can you see the home well enough to judge it?
      Español (es): ¿Puede ver la vivienda lo suficiente para evaluarla?
    appearance: horizontal
    required: true

  - name: water
    type: select_one
    list: water
    label:
      English (en): How high did the water get?
      Español (es): ¿Hasta dónde llegó el agua?
    relevant: ${accessible} = 'yes' and ${cause} = 'flood'
    choice_filter: built = 'any' or built = ${built}
    required: true

  - name: water_inches
    type: integer
    label:
      English (en): Inches of water above the lowest living floor
      Español (es): Pulgadas de agua sobre el piso habitable más bajo
    relevant: selected('below_outlets outlets living_space ceiling', ${water}) and ${water} != ''
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: worse
    type: select_multiple
    list: worse
    label: { English (en): "Is any of these true?", Español (es): "¿Pasó algo de esto?" }
    relevant: ${water} = 'crawlspace' or ${water} = 'below_outlets'

  - name: harm
    type: select_one
    list: harm
    label: { English (en): "What other damage do you see?", Español (es): "¿Qué otros daños ve?" }
    relevant: ${accessible} = 'yes'
    choice_filter: built = 'any' or built = ${built}
    required: ${cause} != 'flood'

  - name: levels_seen
    type: calculate
    calculation: >-
      concat(instance('water')/root/item[name = ${water}]/level, ' ',
      instance('harm')/root/item[name = ${harm}]/level,
      if(selected(${worse}, 'mechanicals') or (${water} = 'below_outlets' and ${worse}), ' major', ''))

  - name: suggested
    type: calculate
    calculation: >-
      if(${accessible} = 'no', 'inaccessible',
      if(selected(${levels_seen}, 'destroyed'), 'destroyed',
      if(selected(${levels_seen}, 'major'), 'major',
      if(selected(${levels_seen}, 'minor'), 'minor',
      if(selected(${levels_seen}, 'affected'), 'affected',
      if(selected(${levels_seen}, 'none'), 'none', ''))))))

  - name: suggested_label
    type: calculate
    calculation: jr:choice-name(${suggested}, '${override}')

  - name: evidence
    type: calculate
    calculation: >-
      normalize-space(concat(${dwelling}, ' ', ${cause}, ' ', ${accessible}, ' ', ${water}, ' ',
      ${water_inches}, ' ', ${worse}, ' ', ${harm}))

  # A trigger with no calculation clears the answer, so a change in the evidence asks again.
  - name: agree
    type: select_one
    list: yes_no
    label:
      English (en): "This suggests: ${suggested_label}. Do you agree?"
      Español (es): "Esto sugiere: ${suggested_label}. ¿Está de acuerdo?"
    appearance: horizontal
    relevant: ${suggested} != ''
    required: true
    trigger: ${dwelling}, ${cause}, ${accessible}, ${water}, ${water_inches}, ${worse}, ${harm}

  # Triggers do not run when two edits are merged, so an override keeps the evidence that it was
  # about. This is blank for someone who agrees, so that two such edits cannot conflict over it, and
  # in a report from a program.
  - name: overruled_evidence
    type: calculate
    label:
      English (en): What had been seen when the level was overruled
      Español (es): Lo que se había visto al cambiar el nivel
    calculation: if(${agree} = 'no', ${evidence}, '')
    trigger: ${agree}, ${override}

  - name: override_lapsed
    type: note
    label:
      English (en): The answers changed after this level was overruled, so it counts as ${suggested_label}. To overrule it again, choose Yes and then No.
      Español (es): Las respuestas cambiaron después de que se eligió otro nivel, así que cuenta como ${suggested_label}. Para volver a cambiarlo, elija Sí y luego No.
    relevant: ${agree} = 'no' and ${overruled_evidence} != '' and ${overruled_evidence} != ${evidence}

  - name: override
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
    label: { English (en): "Which level is it?", Español (es): "¿Cuál es el nivel?" }
    relevant: ${agree} = 'no' and coalesce(${overruled_evidence}, ${evidence}) = ${evidence}
    required: true
    trigger: ${dwelling}, ${cause}, ${accessible}, ${water}, ${water_inches}, ${worse}, ${harm}

  - name: reason
    type: text
    label: { English (en): "Why?", Español (es): "¿Por qué?" }
    relevant: ${agree} = 'no' and coalesce(${overruled_evidence}, ${evidence}) = ${evidence}
    required: true
    trigger: ${dwelling}, ${cause}, ${accessible}, ${water}, ${water_inches}, ${worse}, ${harm}

  - name: damage
    type: calculate
    calculation: coalesce(${override}, ${suggested})

  - name: mixed
    type: select_one
    list: yes_no
    label:
      English (en): Do other homes in it have another level of damage?
      Español (es): ¿Hay otras viviendas del edificio con otro nivel de daño?
    appearance: horizontal
    relevant: ${dwelling} = 'multi'

  - name: other_units_destroyed
    type: integer
    label:
      English (en): Other homes in it that are destroyed
      Español (es): Otras viviendas del edificio destruidas
    relevant: ${mixed} = 'yes'
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: other_units_major
    type: integer
    label:
      English (en): Other homes in it with major damage
      Español (es): Otras viviendas del edificio con daño mayor
    relevant: ${mixed} = 'yes'
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: other_units_minor
    type: integer
    label:
      English (en): Other homes in it with minor damage
      Español (es): Otras viviendas del edificio con daño menor
    relevant: ${mixed} = 'yes'
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: other_units_affected
    type: integer
    label:
      English (en): Other homes in it that are affected
      Español (es): Otras viviendas del edificio afectadas
    relevant: ${mixed} = 'yes'
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: tenure
    type: select_one
    list: tenure
    label:
      English (en): Does the household own or rent?
      Español (es): ¿La vivienda es propia o alquilada?
    appearance: horizontal

  - name: primary_residence
    type: select_one
    list: yes_no_unknown
    label: { English (en): "Is it their main home?", Español (es): "¿Es su residencia principal?" }
    appearance: horizontal

  - name: home_insurance
    type: select_one
    list: yes_no_unknown
    label:
      English (en): Do they have homeowner's or renter's insurance?
      Español (es): ¿Tienen seguro de propietario o de inquilino?
    appearance: horizontal
    private: true

  - name: flood_insurance
    type: select_one
    list: yes_no_unknown
    label:
      English (en): Do they have flood insurance?
      Español (es): ¿Tienen seguro contra inundaciones?
    appearance: horizontal
    private: true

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
  dwelling:
    - { name: single, label: { English (en): Single-family house, Español (es): Casa unifamiliar } }
    - name: multi
      label:
        English (en): Apartments or other multi-family
        Español (es): Apartamentos u otra vivienda multifamiliar
    - name: manufactured
      label: { English (en): Manufactured or mobile home, Español (es): Casa prefabricada o móvil }
  cause:
    - { name: flood, label: { English (en): Flood, Español (es): Inundación } }
    - { name: wind, label: { English (en): Wind or tornado, Español (es): Viento o tornado } }
    - { name: earthquake, label: { English (en): Earthquake, Español (es): Terremoto } }
    - { name: fire, label: { English (en): Fire, Español (es): Incendio } }
    - { name: other, label: { English (en): Something else, Español (es): Otra cosa } }
  water:
    - name: none
      label: { English (en): No water, Español (es): No hubo agua }
      columns:
        level: none
        built: any
    - name: crawlspace
      label:
        English (en): Crawlspace or unfinished basement only
        Español (es): Solo el espacio bajo el piso o un sótano sin terminar
      columns:
        level: affected
        built: site
    - name: below_outlets
      label:
        English (en): In the living space, below the outlets
        Español (es): En el área habitable, por debajo de los enchufes
      columns:
        level: minor
        built: site
    - name: outlets
      label:
        English (en): At or above the outlets
        Español (es): Hasta los enchufes o más arriba
      columns:
        level: major
        built: site
    - name: below_floor
      label:
        English (en): Below the floor system
        Español (es): Por debajo de la estructura del piso
      columns:
        level: affected
        built: factory
    - name: floor
      label: { English (en): In the floor system, Español (es): En la estructura del piso }
      columns:
        level: minor
        built: factory
    - name: living_space
      label: { English (en): In the living space, Español (es): En el área habitable }
      columns:
        level: major
        built: factory
    - name: ceiling
      label: { English (en): At or above the ceiling, Español (es): Hasta el techo o más arriba }
      columns:
        level: destroyed
        built: any
  worse:
    - name: long
      label:
        English (en): The water stood for a long time
        Español (es): El agua quedó estancada mucho tiempo
    - name: contaminated
      label:
        English (en): The water held sewage, fuel or chemicals
        Español (es): El agua tenía aguas negras, combustible o químicos
    - name: mechanicals
      label:
        English (en): It ruined a furnace or other equipment in the basement
        Español (es): Arruinó la calefacción u otro equipo del sótano
  harm:
    - name: none
      label: { English (en): None, Español (es): Ninguno }
      columns:
        level: none
        built: any
    - name: cosmetic
      label: { English (en): Cosmetic only, Español (es): Solo superficiales }
      hint:
        English (en): A few shingles, siding, gutters or paint
        Español (es): Algunas tejas, revestimiento, canaletas o pintura
      columns:
        level: affected
        built: any
    - name: nonstructural
      label:
        English (en): Needs repair, but nothing structural
        Español (es): Necesita reparación, pero nada estructural
      hint:
        English (en): Roof covering, walls, chimney, heating or plumbing
        Español (es): Cubierta del techo, paredes, chimenea, calefacción o plomería
      columns:
        level: minor
        built: site
    - name: structural
      label:
        English (en): Structural damage that needs extensive repair
        Español (es): Daño estructural que necesita reparaciones extensas
      hint:
        English (en): Roof frame, bearing walls or foundation
        Español (es): Armazón del techo, paredes de carga o cimientos
      columns:
        level: major
        built: site
    - name: failed
      label:
        English (en): Two or more structural parts have failed
        Español (es): Fallaron dos o más partes de la estructura
      columns:
        level: destroyed
        built: site
    - name: on_foundation
      label:
        English (en): Some damage, not structural; still on its foundation
        Español (es): Algunos daños, no estructurales; sigue sobre sus cimientos
      columns:
        level: minor
        built: factory
    - name: off_piers
      label:
        English (en): Off its piers, with structural damage
        Español (es): Fuera de sus pilares, con daño estructural
      columns:
        level: major
        built: factory
    - name: roof
      label:
        English (en): Roof substantially damaged
        Español (es): Techo con daños considerables
      columns:
        level: major
        built: factory
    - name: frame
      label:
        English (en): Frame bent, or most framing failed
        Español (es): Chasis doblado, o falló la mayor parte del armazón
      columns:
        level: destroyed
        built: factory
    - name: imminent
      label: { English (en): In imminent danger, Español (es): En peligro inminente }
      hint:
        English (en): As from a landslide or sinkhole
        Español (es): Por ejemplo, por un deslizamiento o un socavón
      columns:
        level: destroyed
        built: any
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
  tenure:
    - { name: owner, label: { English (en): Own, Español (es): Propia } }
    - { name: renter, label: { English (en): Rent, Español (es): Alquilada } }
    - { name: unknown, label: { English (en): Not known, Español (es): No se sabe } }
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
  yes_no_unknown:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
    - { name: unknown, label: { English (en): Not known, Español (es): No se sabe } }

feeds:
  - collection: damage
    damage: ${damage}
    loss: ${loss}
    attributes:
      structure: jr:choice-name(${dwelling}, '${dwelling}')
      address: ${address}
      unit: ${unit}
      notes: ${notes}
      cause: ${cause}
      dwelling: ${dwelling}
      units: coalesce(${units}, 1)
      tenure: ${tenure}
      primary_residence: ${primary_residence}
      insured: if(${cause} = 'flood', ${flood_insurance}, ${home_insurance})
      other_units_destroyed: ${other_units_destroyed}
      other_units_major: ${other_units_major}
      other_units_minor: ${other_units_minor}
      other_units_affected: ${other_units_affected}
