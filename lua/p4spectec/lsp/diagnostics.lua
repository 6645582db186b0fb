-- Our diagnostics in the protocol's form, by the file that they are shown in.

local positions = require "p4spectec.lsp.positions"

local SEVERITIES = { error = 1, warning = 2, note = 3 }

---Without an end it is the token at the column, and without a column the line.
local function range_of(file, diagnostic)
  local line = diagnostic.line or 1
  local start = positions.of_place(file, line, diagnostic.start_column or diagnostic.column or 1)
  local stop = positions.of_place(file, line, #file.text + 1)
  if diagnostic.end_line then
    stop = positions.of_place(file, diagnostic.end_line, diagnostic.end_column)
  elseif diagnostic.column then
    stop = positions.range(file, positions.token(file, positions.offset(file, start)))["end"]
  end
  return { start = start, ["end"] = stop }
end

---@return { uri: string, range: lsp.Range }? location
---@return string? path
local function locate(documents, diagnostic)
  local file = diagnostic and diagnostic.file and documents:read(diagnostic.file)
  if not file then return nil end
  return { uri = documents:uri(file.name), range = range_of(file, diagnostic) }, file.name
end

local function converted(documents, diagnostic, range, related)
  local other = locate(documents, related)
  return {
    range = range,
    severity = SEVERITIES[diagnostic.severity or "error"] or SEVERITIES.note,
    code = diagnostic.code or diagnostic.rule,
    source = "p4spectec",
    message = diagnostic.message,
    relatedInformation = other and { { location = other, message = related.message } },
  }
end

---The first line of a document, for what has no place in it.
local function at_top(documents, path, diagnostic)
  local range = range_of(documents:read(path) or { text = "" }, {})
  local shown = converted(documents, diagnostic, range, diagnostic)
  if diagnostic.file and diagnostic.line then
    shown.message = ("in %s:%d: %s"):format(diagnostic.file, diagnostic.line, shown.message)
  end
  return shown
end

---Of a spec with very many slips the others are shown too, but only in the files that are open.
local function unfolded(documents, diagnostics)
  local all = {}
  for _, diagnostic in ipairs(diagnostics) do
    table.insert(all, diagnostic)
    for _, other in ipairs(diagnostic.others or {}) do
      all[#all + 1] = documents.open[other.file] and other
    end
  end
  return all
end

---A program whose errors are all in other files gets the first of them too, lest it look sound.
---@param documents lsp.Documents
---@param findings lsp.Findings[]
---@return table<string, table[]> by URI; each open document has a list
return function(documents, findings)
  local lists, known = {}, {}
  local function add(path, shown)
    local uri, start = documents:uri(path), shown.range.start
    local key = table.concat({ uri, start.line, start.character, shown.message }, ":")
    lists[uri] = lists[uri] or {}
    if not known[key] then table.insert(lists[uri], shown) end
    known[key] = true
  end
  for _, document in pairs(documents.open) do
    lists[document.uri] = {}
  end
  for _, finding in ipairs(findings) do
    local elsewhere, has_error
    for _, diagnostic in ipairs(unfolded(documents, finding.diagnostics)) do
      local location, path = locate(documents, diagnostic)
      if location then
        add(path, converted(documents, diagnostic, location.range, diagnostic.related))
      else
        add(finding.path, at_top(documents, finding.path, diagnostic))
      end
      if (diagnostic.severity or "error") == "error" then
        has_error = has_error or not location or path == finding.path
        elsewhere = elsewhere or diagnostic
      end
    end
    if elsewhere and not (has_error or finding.is_rules) then
      add(finding.path, at_top(documents, finding.path, elsewhere))
    end
  end
  return lists
end
