# Wrote tables.txt, with R 4.2. Each table follows a line "== WHAT HOW".
edges <- data.frame(from = c(1, 2, 3, 4, 1), to = c(2, 3, 4, 5, 3))
weighted <- cbind(edges, weight = c(0.5, 1.234, 2, 3, 4))
named <- data.frame(V1 = c('a "x" y', "b", "c", "d", 'a "x" y'), V2 = c("b", "c", "d", "e, f", "c"))
square <- matrix(c(4, 1, 0, 2, 1, -3, 5, 0, 0, 5, 2, -1, 2, 0, -1, 1.5), 4)
numbered <- square
dimnames(numbered) <- list(1:4, 1:4)
tables <- list(edges = edges, edges = edges[c(3, 1, 5, 2, 4), ], edges = named, weighted = weighted,
               weighted = unname(as.matrix(weighted)), square = square, square = numbered,
               square = data.frame(numbered))
ways <- list(csv = write.csv, csv2 = write.csv2, table = write.table,
             tabs = function(x) write.table(x, sep = "\t", dec = ","),
             no_rows = function(x) write.table(x, row.names = FALSE),
             no_columns = function(x) write.table(x, col.names = FALSE))
sink("tables.txt")
for (k in seq_along(tables)) for (way in names(ways)) {
  cat("==", names(tables)[k], way, "\n")
  ways[[way]](tables[[k]])
}
