/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{H as o,ab as n,O as t,U as c,ac as e,M as s,ad as r,ae as u}from"./page.9f7e44489192.js";async function w(a){return o("chooseNew",s("chooseNewByPasskey",{account:a.account}),await r(a,{...u(a),onlyPasskey:!0}),t(c(s("anotherAccount"),()=>e(a),"link")),n(a))}export{w as default};
