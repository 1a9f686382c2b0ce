/** How Redis's error starts when the password is wrong or missing. */
export const LOGIN_REFUSED = /^(?:WRONGPASS|NOAUTH|ERR invalid password)/;
