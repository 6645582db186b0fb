local failure = require "p4spectec.base.failure"
local frontend = require "p4spectec.p4.frontend"
local support = require "tests.support"

local helper = {}

---Parses a text, or the file main.p4 among several.
function helper.parse(files, options)
  local folder <close> =
    support.folder(type(files) == "string" and { ["main.p4"] = files } or files)
  return failure.catch(frontend.parse, folder.path .. "/main.p4", options or {})
end

---"main.p4:2:5"
function helper.place(diagnostic)
  return ("%s:%d:%d"):format(diagnostic.file:match "[^/]*$", diagnostic.line, diagnostic.column)
end

return helper
