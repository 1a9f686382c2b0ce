export const features = { buttons: false, edits: false, privateRefusals: false, redeliveries: false };
