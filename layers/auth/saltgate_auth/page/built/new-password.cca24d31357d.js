/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{a2 as o,al as n,a7 as t,a8 as c,am as e,W as s,an as r,ao as u}from"./page.3c0d07692766.js";async function w(a){return o("chooseNew",s("chooseNewByPasskey",{account:a.account}),await r(a,{...u(a),onlyPasskey:!0}),t(c(s("anotherAccount"),()=>e(a),"link")),n(a))}export{w as default};
