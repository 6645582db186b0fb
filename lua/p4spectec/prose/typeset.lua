-- Runs Asciidoctor on a spliced document.

local files = require "p4spectec.prose.files"
local refuse = require("p4spectec.prose.failures").refuse
local valid_utf8 = require("p4spectec.base.source").valid_utf8

local typeset = {}

local TOOLS = {
  html = { command = "asciidoctor", debian = "asciidoctor" },
  pdf = { command = "asciidoctor-pdf", debian = "ruby-asciidoctor-pdf" },
}

local function quoted(word)
  return "'" .. word:gsub("'", "'\\''") .. "'"
end

---Raises a failure unless the tools for these formats are installed.
---@param formats ("html"|"pdf")[]
function typeset.require_tools(formats)
  for _, format in ipairs(formats) do
    local tool = TOOLS[format]
    if not os.execute(("command -v %s >/dev/null"):format(tool.command)) then
      local message = "%s is missing: install it with `apt-get install %s` or `gem install %s`"
      refuse(message, tool.command, tool.debian, tool.command)
    end
  end
end

---With --verbose Asciidoctor reports dead links too. In safe mode it stays in the folder.
local function start(format, source, strict)
  local options = "--verbose --safe-mode safe -a webfonts!"
    .. (strict and " --failure-level INFO" or "")
  local path = source:find "^/" and source or "./" .. source
  return assert(io.popen(("%s %s -o - %s"):format(TOOLS[format].command, options, quoted(path))))
end

---Asciidoctor takes only UTF-8. Other bytes do no harm in a comment, and are refused elsewhere.
local function mend_comments(path)
  local text = files.read(path)
  if utf8.len(text) then return end
  text = text:gsub("%f[^\n\0]//[^\n]*", valid_utf8)
  local _, stray = utf8.len(text)
  if stray then
    local _, lines = text:sub(1, stray):gsub("\n", "")
    refuse("line %d of %s is not UTF-8, which Asciidoctor needs", lines + 1, path)
  end
  files.write_all { { path = path, text = text } }
end

---Adds the style and the script of page.html, ahead of any that the document brings.
local function furnished(html)
  local page =
    package.searchpath("p4spectec.prose.typeset", package.path):gsub("typeset%.lua$", "page.html")
  local position = html:match "</style>\n()" or html:match "()</head>"
  return position and html:sub(1, position - 1) .. files.read(page) .. html:sub(position) or html
end

---Writes `folder`/index.FORMAT for each format, or none of them. The tools run side by side, and
---their messages go to standard error.
---@param formats ("html"|"pdf")[]
---@param source string
---@param folder string
---@param strict? boolean whether a message is a failure
---@return string[] paths
function typeset.build(formats, source, folder, strict)
  local documents = source:match "^.*/"
  for _, name in ipairs(files.list(documents, folder)) do
    if name:find "%.adoc$" then mend_comments(documents .. name) end
  end
  local pipes, outputs, paths, failed = {}, {}, {}, nil
  for index, format in ipairs(formats) do
    pipes[index] = start(format, source, strict)
  end
  for index, format in ipairs(formats) do
    paths[index] = folder .. "/index." .. format
    local text = pipes[index]:read "a"
    outputs[index] = { path = paths[index], text = format == "html" and furnished(text) or text }
    if not pipes[index]:close() then failed = TOOLS[format].command end
  end
  if failed then refuse("%s failed on %s", failed, source) end
  files.write_all(outputs)
  return paths
end

return typeset
