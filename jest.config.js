export default {
  testEnvironment: "node",
  roots: ["<rootDir>/src", "<rootDir>/test", "<rootDir>/examples"],
  testMatch: ["**/*.test.ts"],
  testTimeout: 60_000,
  extensionsToTreatAsEsm: [".ts"],
  // Transpile only: test/types compiles what has to be type-checked.
  transform: {
    "\\.ts$": [
      "ts-jest",
      {
        useESM: true,
        tsconfig: { module: "ESNext", moduleResolution: "Bundler", esModuleInterop: true, rootDir: "." },
      },
    ],
  },
  moduleNameMapper: {
    "^pipecmd$": "<rootDir>/src/index.ts",
    "^pipecmd/(.+)$": "<rootDir>/src/extensions/$1/index.ts",
    "^(\\.{1,2}/.*)\\.js$": ["$1.ts", "$1.js"],
  },
};
