# Where "Get my county" fetches from. To change an address, put its line in a file named
# sources.yaml in the server's data folder. {fips} stands for the county's five digits.

# FEMA's USA Structures: an ArcGIS layer of footprints.
structures: "https://services2.arcgis.com/FiaPA4ga0iQKduv3/arcgis/rest/services/USA_Structures_View/FeatureServer/0/query?where=FIPS='{fips}'"
# The US Army Corps of Engineers' National Structure Inventory: a stream of points.
values: "https://nsi.sec.usace.army.mil/nsiapi/structures?fips={fips}&fmt=fs"
# The Census Bureau's TIGER/Line roads: a zipped Shapefile.
streets: "https://www2.census.gov/geo/tiger/TIGER2024/ROADS/tl_2024_{fips}_roads.zip"
