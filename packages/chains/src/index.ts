export * from './binding';
export * from './chain';
export * from './covariance';
export * from './maps';
export * from './variables';
