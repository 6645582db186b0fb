-- Where the bundled files are: at the top of a checkout, or beside the modules once installed.

local lfs = require "lfs"

local function folder_of_this_module()
  local path = debug.getinfo(1, "S").source:sub(2)
  local folder = path:match "^(.*)/[^/]*$" or "."
  if folder:sub(1, 1) ~= "/" then folder = lfs.currentdir() .. "/" .. folder end
  return (folder:gsub("/%./", "/"):gsub("/bin/%.%./lua/", "/lua/"))
end

local modules = folder_of_this_module()
local installed = modules .. "/bundled"
local root = lfs.attributes(installed, "mode") == "directory" and installed
  or modules:match "^(.*)/lua/p4spectec$"
  or modules .. "/../.."

return {
  ---The P4 mechanization.
  spec = root .. "/spec",
  ---The architectures and their P4 headers.
  archs = root .. "/archs",
}
