/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{c as o,x as n,d as t,e as c,y as e,s as a,z as r,A as u}from"./page.91b5b25f5d54.js";async function w(s){return o("chooseNew",a("chooseNewByPasskey",{account:s.account}),await r(s,{...u(s),onlyPasskey:!0}),t(c(a("anotherAccount"),()=>e(s),"link")),n(s))}export{w as default};
