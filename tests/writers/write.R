# Rscript write.R FOLDER: for each FOLDER/N.matrix, writes FOLDER/N.r-WRITER.

writers <- list(
  print = print,
  dput = dput,
  "dput-integer" = function(w) dput(if (max(abs(w)) < 2^31) `storage.mode<-`(w, "integer") else w),
  csv = write.csv,
  csv2 = write.csv2,
  "csv-no-index" = function(w) write.csv(w, row.names = FALSE),
  "csv-unquoted" = function(w) write.csv(w, quote = FALSE),
  frame = function(w) print(as.data.frame(w)),
  "frame-no-index" = function(w) print(as.data.frame(w), row.names = FALSE),
  "frame-dput" = function(w) dput(as.data.frame(w)),
  write = function(w) write(t(w), "", ncolumns = ncol(w))
)
table_writer <- function(quote, index, header, sep) {
  force(list(quote, index, header, sep))
  function(w) write.table(w, quote = quote, row.names = index, col.names = header, sep = sep)
}
both <- c(TRUE, FALSE)
for (quote in both) for (index in both) for (header in both) for (sep in c(" ", ",")) {
  name <- paste("table", quote, index, header, utf8ToInt(sep), sep = "-")
  writers[[name]] <- table_writer(quote, index, header, sep)
}

for (file in Sys.glob(file.path(commandArgs(TRUE), "*.matrix"))) {
  save <- function(name, text) {
    sink(sub("matrix$", paste0("r-", name), file))
    force(text)
    sink()
  }
  plain <- unname(as.matrix(read.table(file, colClasses = "numeric")))
  rows <- seq_len(nrow(plain))
  columns <- seq_len(ncol(plain))
  labels <- list(
    bare = NULL,
    named = list(NULL, paste0("gene", columns)),
    labelled = list(paste0("q", rows), paste0("x", columns)),
    numbered = list(rows, columns)
  )
  for (label in names(labels)) for (name in names(writers)) {
    save(paste(label, name, sep = "-"), writers[[name]](`dimnames<-`(plain, labels[[label]])))
  }
  if (nrow(plain) == 1) {
    save("vector-print", print(c(plain)))
    save("vector-dput", dput(c(plain)))
    save("vector-csv", write.csv(c(plain)))
    save("vector-lines", write(c(plain), "", ncolumns = 1))
  }
}
