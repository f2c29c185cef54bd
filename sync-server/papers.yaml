# What the county's papers rest on. Staff can give an incident its own thresholds under Papers.

thresholds:
  # The Small Business Administration's usual test, from 13 CFR 123.3.
  sba_sites: 25
  sba_percent: 40
  # The National Flood Insurance Program's substantial damage. It is second-hand and unconfirmed:
  # check it against your floodplain ordinance.
  substantial_percent: 50
  # Where "near" starts is Sizeup's own choice.
  near_percent: 40

# The questions, on any form, whose answers the papers give beside a site's attributes.
questions:
  water_inches: water_inches
  percent_done: percent_done
  building_loss: building_loss
  contents_loss: contents_loss

# The wording of a placard, by its colour. The Spanish was written by a model.
placards:
  green:
    title: Inspected
    words: An inspector found no damage that makes this building unsafe to use. Report any danger that you find, and any new damage.
    spanish: Inspeccionado. No se encontraron daños que hagan peligroso usar este edificio. Informe de cualquier peligro o daño nuevo.
  yellow:
    title: Restricted use
    words: Parts of this building are dangerous. Go in only as the limits below allow.
    spanish: Uso restringido. Algunas partes de este edificio son peligrosas. Entre solo según los límites indicados.
  red:
    title: Unsafe
    words: Do not go in. This building could injure or kill you. This notice does not order it torn down.
    spanish: Inseguro. No entre. Este edificio puede causarle lesiones o la muerte. Este aviso no ordena su demolición.
