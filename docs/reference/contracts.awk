# Doxygen's view of a header. The contract at its top becomes the page of the file. It also describes the type
# that the header is named after, unless that has a comment of its own.
{ lines[NR] = $0 }

function plain(name) { name = tolower(name); gsub(/_/, "", name); return name }

function as_doxygen(line) {
  if (line ~ /^\/\/   /) return "///   " substr(line, 4)
  gsub(/[\\@#<>&%]/, "\\\\&", line)
  return "/" line
}

# A Forest inherits these members from a class that the reference leaves out.
function print_public_part(file,   line, inside) {
  while ((getline line < file) > 0 && line != " protected:") {
    if (inside) print line
    if (line == " public:") inside = 1
  }
}

END {
  for (body = 1; lines[body] ~ /^\/\//; ++body) contract = contract as_doxygen(lines[body]) "\n"
  printf "/// @file\n%s", contract
  subject = FILENAME
  gsub(/.*\/|\.hpp$/, "", subject)
  for (i = body; i <= NR; ++i) {
    if (lines[i] !~ /^(class|struct|concept) [A-Za-z]+( [=:{]|$)/) continue
    split(lines[i], words, " ")
    if (plain(words[2]) != plain(subject)) continue
    for (start = i; lines[start - 1] != ""; --start) continue
    if (lines[start] !~ /^\/\/\//) lines[start] = contract lines[start]
  }
  for (i = body; i <= NR; ++i) {
    print lines[i]
    if (subject == "forest" && lines[i] == " public:") print_public_part("include/graft/search/detail/forest_shape.hpp")
  }
}
