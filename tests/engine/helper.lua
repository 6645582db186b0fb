local p4spectec = require "p4spectec"

local helper = {}

helper.MODES = {
  ["SL"] = {},
  ["IL"] = { il = true },
  ["SL, checked"] = { det = true },
  ["IL, checked"] = { il = true, det = true },
}

helper.PRELUDE = [[
var m : nat  var k : nat  var z : int  var s : text  var q : bool
syntax set<T> = `{ T* }  syntax pair<T, U> = T `: U  syntax map<T, U> = set<pair<T, U>>
]]

-- The prelude takes two lines, so the text starts on line 3.
function helper.try_load(text, options)
  local path = os.tmpname()
  local file = assert(io.open(path, "w"))
  file:write(helper.PRELUDE, text)
  file:close()
  local spec, failure = p4spectec.load(path, options)
  os.remove(path)
  return spec, failure
end

function helper.load(text, options)
  local spec, failure = helper.try_load(text, options)
  return spec or error(tostring(failure), 2)
end

-- Under the stress build each call collects, so large inputs are scaled down.
helper.STRESSED = (os.getenv "P4SPECTEC_BUILD" or ""):find "stress" ~= nil

function helper.raises(fragment, action, ...)
  local ok, problem = pcall(action, ...)
  assert(not ok, "no error was raised")
  assert(tostring(problem):find(fragment, 1, true), tostring(problem))
end

-- The message of the error that ends a run.
function helper.error_of(result, failure)
  assert(result == nil, "the run succeeded")
  assert(failure.kind == "error", tostring(failure))
  return failure.message
end

return helper
