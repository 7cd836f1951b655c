/*! Built from saltgate's page. Licences: ./NOTICES.315c816d95a8.txt */
import{a2 as o,aA as n,a7 as t,_ as e,aB as r,a0 as s,aC as c,aD as u}from"./page.1a72bac7ae83.js";async function w(a){return o("chooseNew",s("chooseNewByPasskey",{account:a.name}),await c(a,{...u(a),onlyPasskey:!0}),t(e(s("anotherAccount"),()=>r(a),"link")),n(a))}export{w as default};
