module.exports = {
  preset: "ts-jest",
  // Imports name the ".js" file that a ".ts" file would become.
  moduleNameMapper: { "^(\\.{1,2}/.*)\\.js$": "$1" },
};
