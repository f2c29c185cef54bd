// Reads a layer with Esri's own client, and prints its features and a grouped statistic.

import { getLayer, queryAllFeatures, queryFeatures } from "@esri/arcgis-rest-feature-service";
import { ApiKeyManager } from "@esri/arcgis-rest-request";

const [url, token] = process.argv.slice(2);
const request = { url, authentication: ApiKeyManager.fromKey(token) };
const { name } = await getLayer(request);
const { features } = await queryAllFeatures({ ...request, outFields: "*" });
const grouped = await queryFeatures({
  ...request,
  httpMethod: "POST",
  where: "observed_at > timestamp '2020-05-06 06:59:59'",
  groupByFieldsForStatistics: "damage",
  orderByFields: "damage",
  outStatistics: [
    { statisticType: "count", onStatisticField: "OBJECTID", outStatisticFieldName: "sites" },
    { statisticType: "sum", onStatisticField: "loss", outStatisticFieldName: "dollars" },
  ],
});
console.log(
  JSON.stringify({ name, features, groups: grouped.features.map(({ attributes }) => attributes) }),
);
