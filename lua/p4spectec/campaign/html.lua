-- Coverage as one page that needs no other file: bars for each file, and folded below them the
-- rules that never fired, and the source of the spec with the smallest test beside each rule.

local coverage = require "p4spectec.campaign.coverage"
local location = require "p4spectec.base.location"
local summary = require "p4spectec.campaign.summary"
local text = require "p4spectec.campaign.text"

local html = {}

local markup = text.markup

local HEAD = [[
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Coverage of the rules</title>
<style>
:root { color-scheme: light dark; --faint: #767676; --line: #8884;
  --fired: #2da44e26; --never: #e5484d38; --held: #d4a72c26; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 84rem; margin: 2rem auto;
  padding: 0 1rem; }
h2 { margin-top: 2.5rem; font-size: 1.15rem; overflow-wrap: anywhere; }
h2 small { font-weight: normal; color: var(--faint); margin-left: 1em; }
a { text-decoration: none; }
a:hover { text-decoration: underline; }
table { border-collapse: collapse; }
.files th, .files td { padding: .15rem .8rem; text-align: right;
  border-bottom: 1px solid var(--line); }
.files tr > :first-child { text-align: left; padding-left: 0; }
.files th button { all: unset; cursor: pointer; }
.files th button:focus-visible { outline: auto; }
.files th[aria-sort=ascending] button::after { content: " \25B2"; }
.files th[aria-sort=descending] button::after { content: " \25BC"; }
.files thead td { font-weight: bold; }
.files td { white-space: nowrap; }
meter { width: 7rem; margin-left: .5rem; }
summary { cursor: pointer; padding: .15rem 0; overflow-wrap: anywhere; }
summary small { color: var(--faint); margin-left: 1em; }
.key span { padding: .1rem .5rem; display: inline-block; }
.unfired { columns: 24rem; padding: 0; list-style: none; }
.unfired small { color: var(--faint); }
section { overflow-x: auto; }
.source { width: 100%; min-width: 50rem; table-layout: fixed;
  font: 13px/1.4 ui-monospace, monospace; }
.source td { padding: 0 .5rem; vertical-align: top; overflow-wrap: anywhere; }
.source td:nth-child(1) { width: 4ch; text-align: right; color: var(--faint); user-select: none; }
.source td:nth-child(2) { white-space: pre-wrap; }
.source td:nth-child(3) { width: 33%; font-family: system-ui, sans-serif; }
.fired, .both { background: var(--fired); }
.held { background: var(--held); }
.never { background: var(--never); }
tr:target { outline: 2px solid; outline-offset: -2px; scroll-margin-top: 30vh; }
</style>
<h1>Coverage of the rules</h1>]]

local KEY = [[
<p class="key"><span class="fired">fired, or held and failed if it can</span>
<span class="held">held, and never failed</span>
<span class="never">never fired, or never held</span></p>
<p>Counts are numbers of tests. Beside a rule stands the smallest test that fired it, and beside a
premise the smallest in which it failed. Point at a name for its whole path.</p>]]

-- Sorts the files by a column, and unfolds what a link leads to.
local SCRIPT = [[
<script>
const headings = [...document.querySelectorAll(".files th")];
headings.forEach((heading, column) => heading.onclick = () => {
  const sign = heading.getAttribute("aria-sort") == "ascending" ? -1 : 1;
  const body = document.querySelector(".files tbody");
  const key = row => row.cells[column].dataset.key;
  body.append(...[...body.rows].sort((a, b) => sign * (key(a) - key(b))));
  headings.forEach(other => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
});
function unfold(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  target.closest("details").open = true;
  target.scrollIntoView();
}
addEventListener("click", event => event.target.hash && unfold(event.target.hash));
addEventListener("hashchange", () => unfold(location.hash));
unfold(location.hash);
</script>]]

-- A list of more rules than this begins folded.
local LONGEST_OPEN_LIST = 20

-- A line with several things on it has the colour of the one that is covered least.
local WORSE = { fired = 1, both = 1, held = 2, never = 3 }

local function witness(test)
  if not test then return "" end
  local template = ': <b title="%s, %s bytes">%s</b>'
  return markup(template, test.name, test.bytes, location.base_name(test.name))
end

local function note_on_rule(rule)
  if rule.fired == 0 then return "never", "never fired" end
  return "fired", "fired in " .. rule.fired .. witness(rule.smallest)
end

local function note_on_premise(premise)
  local failures = "failed in " .. premise.failed .. witness(premise.smallest)
  if premise.held + premise.failed == 0 then return "never", "never reached" end
  if premise.held == 0 then return "never", "never held, " .. failures end
  if not coverage.can_fail(premise) then
    return "both", ("held in %d, cannot fail"):format(premise.held)
  end
  if premise.failed == 0 then return "held", ("held in %d, never failed"):format(premise.held) end
  return "both", ("held in %d, %s"):format(premise.held, failures)
end

---@return table<integer, { class: string, [integer]: string }>
local function notes_by_line(rules)
  local notes = {}
  local function add(line, class, note)
    notes[line] = notes[line] or { class = class }
    if WORSE[class] > WORSE[notes[line].class] then notes[line].class = class end
    table.insert(notes[line], note)
  end
  for _, rule in ipairs(rules) do
    add(rule.line, note_on_rule(rule))
    for _, premise in ipairs(rule.premises) do
      add(premise.line, note_on_premise(premise))
    end
  end
  return notes
end

local function add_source(page, file)
  local totals, notes, number = coverage.totals(file.rules), notes_by_line(file.rules), 0
  local heading = '<details id="%s"><summary>%s<small>%s fired</small></summary>\n'
    .. '<section><table class="source">'
  page[#page + 1] = markup(heading, file.id, file.title, text.share(totals.fired, totals.rules))
  for line in file.text:gsub("\n$", ""):gmatch "[^\n]*" do
    number = number + 1
    local note = notes[number]
    local row = note and markup('<tr id="%s-%s" class="%s">', file.id, number, note.class) or "<tr>"
    local cells = markup("<td>%s<td>%s<td>", number, line)
    page[#page + 1] = row .. cells .. table.concat(note or {}, "<br>")
  end
  page[#page + 1] = "</table></section></details>"
end

local function bar(part, whole)
  if whole == 0 then return '<td data-key="1">none' end
  local template = '<td data-key="%s">%s<meter value="%s" low=".5" high=".9" optimum="1"></meter>'
  local share = ("%.4f"):format(part / whole)
  return markup(template, share, text.share(part, whole), share)
end

local function totals_cells(rules)
  local totals = coverage.totals(rules)
  return bar(totals.fired, totals.rules)
    .. bar(totals.held, totals.premises)
    .. bar(totals.both, totals.fallible)
end

local COLUMNS =
  { "File", "Rules and clauses that fired", "Premises seen to hold", "Seen to hold and fail" }

local function add_totals(page, sources, rules)
  page[#page + 1] = '<section><table class="files">\n<thead><tr>'
  for _, title in ipairs(COLUMNS) do
    page[#page + 1] = markup('<th><button title="Sort">%s</button>', title)
  end
  page[#page + 1] = "<tr><td>All" .. totals_cells(rules) .. "\n<tbody>"
  for index, file in ipairs(sources) do
    local link = markup('<tr><td data-key="%s"><a href="#%s">%s</a>', index, file.id, file.title)
    page[#page + 1] = link .. totals_cells(file.rules)
  end
  page[#page + 1] = "</table></section>"
end

local function add_unfired(page, sources, rules)
  local totals = coverage.totals(rules)
  local count = totals.rules - totals.fired
  if count == 0 then return end
  page[#page + 1] = markup("<h2>Never fired<small>%s</small></h2>", count)
  local heading = '<details%s><summary>%s<small>%s</small></summary>\n<ul class="unfired">'
  local item = '<li><a href="#%s-%s">%s</a> <small>line %s</small>'
  for _, file in ipairs(sources) do
    local items = {}
    for _, rule in ipairs(file.rules) do
      items[#items + 1] = rule.fired == 0 and markup(item, file.id, rule.line, rule.name, rule.line)
        or nil
    end
    if items[1] then
      local state = count <= LONGEST_OPEN_LIST and " open" or ""
      page[#page + 1] = markup(heading, state, file.title, #items)
      page[#page + 1] = table.concat(items, "\n") .. "\n</ul></details>"
    end
  end
end

---Gives each file an `id`, and a `title` without the folders that all have in common.
local function label(sources)
  local common = sources[1] and location.folder_prefix(sources[1].name)
  for _, file in ipairs(sources) do
    while file.name:sub(1, #common) ~= common do
      common = location.folder_prefix(common:sub(1, -2))
    end
  end
  for index, file in ipairs(sources) do
    file.id, file.title = "f" .. index, file.name:sub(#common + 1)
  end
  return sources
end

---@param report p4spectec.Report
---@return string
function html.write(report)
  local sources, extent = label(coverage.by_file(report.coverage)), summary.extent(report)
  local tests = #report.results - report.counts.skip
  local page = { HEAD, markup("<p>Tests run: %s%s</p>", tests, extent and "; " .. extent or "") }
  local rules = coverage.counted(report.coverage)
  add_totals(page, sources, rules)
  add_unfired(page, sources, rules)
  page[#page + 1] = "<h2>The rules</h2>\n" .. KEY
  for _, file in ipairs(sources) do
    add_source(page, file)
  end
  return table.concat(page, "\n") .. "\n" .. SCRIPT .. "\n</html>\n"
end

return html
