# Writes the bundled series that come from R's `datasets` package. Run from the project's root.
export <- function(name, series, columns) {
  month <- round((as.numeric(time(series)) %% 1) * 12 + 1e-6) %% 12 + 1
  date <- sprintf("%d-%02d-01", floor(as.numeric(time(series)) + 1e-6), month)
  values <- setNames(as.data.frame(unclass(as.matrix(series))), columns)
  write.csv(cbind(date, values), sprintf("tsmodels/datasets/%s.csv", name),
            row.names = FALSE, quote = FALSE, na = "")
}
export("accidental_deaths", USAccDeaths, "deaths")
export("air_passengers", AirPassengers, "passengers")
export("co2", co2, "co2")
export("lake_huron", LakeHuron, "level")
export("lynx", lynx, "lynx")
export("nile", Nile, "flow")
export("presidents", presidents, "approval")
export("seatbelts", Seatbelts[, c("drivers", "kms", "PetrolPrice", "law")],
       c("drivers", "kms", "petrol_price", "law"))
export("sunspots", sunspot.year, "sunspots")
export("uk_gas", UKgas, "gas")
