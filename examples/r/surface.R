# Draw each policy's efficiency over a grid of demand means and deviations.
#
#   experiment run paper/figure-17
#   experiment export out/paper/figure-17 summary > summary.csv
#   Rscript surface.R summary.csv surface.pdf
#
# With the arrow package, give the result folder in place of the CSV file.

arguments <- commandArgs(trailingOnly = TRUE)
stopifnot("give a CSV file or a result folder, and a PDF file to write" = length(arguments) == 2)

cells <- if (dir.exists(arguments[1])) {
  as.data.frame(arrow::open_dataset(file.path(arguments[1], "summary"))) # the tests do not run this line
} else {
  read.csv(arguments[1])
}
cells <- cells[cells$policy != "hindsight", ]
print(aggregate(efficiency ~ policy, cells, mean))

policies <- unique(cells$policy)
pdf(arguments[2], width = 10, height = 8)
par(mfrow = n2mfrow(length(policies)), mar = c(2, 1, 2, 1))
for (policy in policies) {
  rows <- cells[cells$policy == policy, ]
  surface <- tapply(rows$efficiency, rows[c("demand_mean", "demand_sd")], mean)
  persp(as.numeric(rownames(surface)), as.numeric(colnames(surface)), surface,
    zlim = range(cells$efficiency), theta = -35, phi = 20, col = "lightblue", ticktype = "detailed",
    xlab = "demand mean", ylab = "demand sd", zlab = "efficiency", main = policy
  )
}
invisible(dev.off())
