-- How While programs are read and judged. The grammar itself is in 1-syntax.watsup.
local language = require "p4spectec.language"

return language.define {
  extensions = { "while" },
  start = "program",
  precedence = {
    { "right", "if", "else" },
    { "left", "&&" },
    { "none", "<", "==" },
    { "left", "+", "-" },
    { "left", "*", "/", "%" },
    { "prefix", "!" },
  },
  check = "Program_ok",
  run = "Program_eval",
}
